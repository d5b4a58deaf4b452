// SVG does not wrap text, so it is measured and broken here.

export const FONT = "Arial, Helvetica, sans-serif";
export const LEADING = 1.1;
const SIZES = [12, 11, 9.5, 8];
const ruler = document.createElement("canvas").getContext("2d");
const known = new Map();

export function widthOf(text, size, weight = "") {
  ruler.font = `${weight} ${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

// At most `most` lines; the last ends in an ellipsis if there was more.
export function wrapped(text, width, size, most) {
  const key = `${width} ${size} ${most} ${text}`;
  if (!known.has(key)) known.set(key, broken(text, (line) => widthOf(line, size) <= width, most));
  return known.get(key);
}

// The largest type in which the text fits the box, with no word broken if that can be helped.
export function fitted(text, width, height) {
  const words = (line) => line.trim().replace(/[\s-]+/g, " ");
  for (const size of SIZES) {
    const lines = wrapped(text, width, size, Math.floor(height / size / LEADING));
    if (size === SIZES.at(-1) || words(lines.join(" ")) === words(text)) return { lines, size };
  }
}

function broken(text, fits, most) {
  const lines = [];
  let rest = [...text.slice(0, 600).replace(/[\s\x00-\x1f\ufffe\uffff]+/g, " ").trim()];
  while (rest.length && lines.length < most) {
    let end = rest.length;
    if (!fits(rest.join(""))) {
      const mark = lines.length === most - 1 ? "…" : "";
      end = 1;
      while (end < rest.length && fits(rest.slice(0, end + 1).join("") + mark)) end += 1;
      if (mark) return [...lines, rest.slice(0, end).join("") + mark];
      end = Math.max(rest.lastIndexOf(" ", end), rest.lastIndexOf("-", end - 1) + 1) || end;
    }
    lines.push(rest.slice(0, end).join(""));
    rest = rest.slice(rest[end] === " " ? end + 1 : end);
  }
  return lines;
}
