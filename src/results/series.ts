// A ParaView collection: `name.pvd` lists a file `name/name-000000.vtu` for each time.
import { escapeMarkup } from "../../core/markup.js";
import { paths } from "../../meshes/formats/files.js";

function stemOf(collection: string): string {
  return collection.replace(/\.pvd$/, "");
}

/** The file of one time, from the same folder as `collection`. */
export function frameName(collection: string, index: number): string {
  const stem = stemOf(collection);
  return `${stem}/${paths().basename(stem)}-${`${index}`.padStart(6, "0")}.vtu`;
}

export function formatCollection(collection: string, times: readonly number[]): string {
  const file = (index: number): string => escapeMarkup(frameName(paths().basename(collection), index));
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="0.1" byte_order="LittleEndian">',
    "<Collection>",
    ...times.map((time, index) => `<DataSet timestep="${time}" group="" part="0" file="${file(index)}"/>`),
    "</Collection>",
    "</VTKFile>\n",
  ].join("\n");
}
