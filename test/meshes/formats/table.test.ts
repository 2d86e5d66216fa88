import { expect, test } from "vitest";
import { csvLine, parseTable } from "../../../meshes/formats/table.js";
import { decodeText } from "../../../meshes/formats/text.js";
import { fuzz } from "../../fuzz.js";

const clean = "name,x,y\nŠárka,1.5,-2000\nb c,0.25,3e-4\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

function read(content) {
  const table = parseTable(content, "t.csv", { columns: ["name", "x", "y"] });
  const [name, x, y] = ["name", "x", "y"].map((column) => table.require(column));
  return table.rows.map((row) => [table.text(row, name), table.number(row, x), table.number(row, y)]);
}

test.each(
  Object.entries({
    clean,
    "a byte-order mark": `\ufeff${clean}`,
    "UTF-16": utf16(`\ufeff${clean}`),
    "UTF-16 without a mark": utf16(clean),
    "big-endian UTF-16": utf16(clean).swap16(),
    "Windows-1252": Buffer.from(clean.replace("Š", "\x8a"), "latin1"),
    "a stray byte in UTF-8": Buffer.concat([Buffer.from(clean), Buffer.from("# 20 \xb0C", "latin1")]),
    "Windows line ends": clean.replaceAll("\n", "\r\n"),
    "old Mac line ends": clean.replaceAll("\n", "\r"),
    "semicolons and decimal commas": "name;x;y\nŠárka;1,5;-2.000,0\nb c;0,25;3,0E-04\n",
    "Excel's hint": "sep=;\nname;x;y\nŠárka;1,5;-2000\nb c;0,25;3e-4",
    tabs: clean.replaceAll(",", "\t"),
    "tabs after commas": clean.replaceAll(",", ",\t"),
    blanks: 'name  x y\n Šárka 1.5   -2000\n"b c" 0.25\t3e-4\n',
    "blanks and decimal commas": 'name x y\nŠárka 1,5 -2000\n"b c" 0,25 3,0e-4\n',
    "quoted decimal commas": 'name,x,y\nŠárka,"1,5",-2000\nb c,"0,25",3e-4\n',
    "other case and units": clean.replace("name,x,y", "Name, X [m], Y (m)"),
    "a row of units": clean.replace("y\n", "y\n,m,m\n"),
    "a title": `Survey of 2024, site 3,\n,,\n${clean}`,
    "a date as its title": `2024-03-01\n${clean}`,
    "a header in a comment": `# From NumPy\n# ${clean}`,
    "comments and empty rows": `${clean.replace("\nb", "\n\n,,\n# note, 1\nb")}\n\n`,
    "empty columns at the end": clean.replaceAll("\n", ",,\n"),
    "Fortran exponents": "name,x,y\nŠárka,0.15D+01,−2.d3\nb c,+.25,0.3-003\n",
  }),
)("a table with %s", (_, content) => {
  expect(read(content)).toEqual([
    ["Šárka", 1.5, -2000],
    ["b c", 0.25, 3e-4],
  ]);
});

test("spaces between thousands separate no cells", () => {
  const table = parseTable("t;h\n0;1,5\n1\u00a0200,5;-2\n2\u00a0500;1\u202f300,75\n", "t.csv");
  expect(table.rows.flatMap((row) => table.numbers(row))).toEqual([0, 1.5, 1200.5, -2, 2500, 1300.75]);
});

test("rows of any length need no header", () => {
  const table = parseTable("Fractures\n0,0,0,1,1,1\n\n1,2,3,4,5,6,7,8,9\n", "t.csv", { ragged: true });
  expect(table.header).toBeUndefined();
  expect(table.rows.map((row) => [row.line, table.numbers(row).length])).toEqual([
    [2, 6],
    [4, 9],
  ]);
});

test.each([
  ['name,x,y\na,"1,234",2.5\n', /t.csv:2: "1,234" in column "x" may mean 1234 or 1.234/],
  ["name;x;y\na;1.234;2,5\n", /may mean 1.234 or 1234/],
  ["name,x,y\na,1,5,2,5\n", /:2: the row has 5 cells but the header 3. Write decimal points/],
  ['name,x,y\n"a\nb",1,2\nc,1,0x10\n', /:4: "0x10" in column "y" is not a finite number/],
  ["name,x,y\na,1,oops\nb,1,2\n", /:2: "oops"/],
  ["name,x,y\na,1,2\nb,,2\n", /:3: column "x" is empty/],
  ['name,x,y\na,1,2\n"b,1,2\n', /:3: a quoted cell/],
  ["name,x,y\na,1 250.5,2\n", /:2: "1 250.5" in column "x"/],
  ["name,x,X,y\na,1,2,3\n", /two columns/],
  ["name,x\na,1\n", /no column "y"/],
  ["PK\x03\x04", /workbook/],
])("%j is refused", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("binary data is no text", () => {
  expect(() => decodeText(Uint8Array.of(65, 10, 0, 0, 66, 67), "a")).toThrow(/a:2: .*binary/);
});

test("names stay text in CSV", () => {
  expect(csvLine(["=1+1", "-a", 'a,"b"', -0.1, "plain"])).toBe(`'=1+1,'-a,"a,""b""",-0.1,plain\n`);
});

test.each([clean, "Title\nname;x;y\n# note\na;1,5;2\nb;3;4\n", "name x y\na 1 2\nb 3 4\n"])(
  "mutants of %j",
  (sample) => {
    const tally = fuzz(sample, (bytes) => {
      for (const [, x, y] of read(bytes)) expect(Number.isFinite(x) && Number.isFinite(y)).toBe(true);
    });
    expect(tally.refused).toBeGreaterThan(0);
  },
);
