// The picture as a PNG file: the canvas, with its labels and its legend.
import { cssColour, MAP } from "./colours.js";

export function savePicture(main: HTMLElement, name: string): void {
  const frame = main.getBoundingClientRect();
  const canvas = document.createElement("canvas");
  Object.assign(canvas, { width: frame.width * devicePixelRatio, height: frame.height * devicePixelRatio });
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(-frame.x, -frame.y);
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  for (const element of main.querySelectorAll("canvas, .label, #legend-name, #bar, #ticks span")) {
    const { x, y, width, height } = element.getBoundingClientRect();
    const style = getComputedStyle(element);
    if (width === 0 || style.visibility === "hidden") continue;
    if (element instanceof HTMLCanvasElement) pen.drawImage(element, x, y, width, height);
    else if (element.id === "bar") {
      const gradient = pen.createLinearGradient(x, 0, x + width, 0);
      for (const [k, colour] of MAP.entries()) gradient.addColorStop(k / (MAP.length - 1), cssColour(colour));
      pen.fillStyle = gradient;
      pen.fillRect(x, y, width, height);
    } else {
      pen.fillStyle = style.backgroundColor;
      pen.fillRect(x, y, width, height);
      pen.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
      pen.fillStyle = style.color;
      pen.fillText(element.textContent, x + width / 2, y + height / 2);
    }
  }
  Object.assign(document.createElement("a"), { href: canvas.toDataURL("image/png"), download: `${name}.png` }).click();
}
