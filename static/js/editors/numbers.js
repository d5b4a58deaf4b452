// A number that came through a link has more digits than a field can show: four are shown, and all are kept.
// Any other text, and a number that would round to 1, comes back as it is.
export function shortened(text) {
  const [whole, mark] = /^-?\d+([.,])\d+(?:e-?\d+)?$/.exec(text) ?? [];
  if (!whole || whole.replace(/e.*|\D/g, "").replace(/^0+/, "").length < 12) return text;
  const value = Number(whole.replace(mark, "."));
  const rounded = Math.abs(value) < 1e4 ? Number(value.toPrecision(4)) : Math.round(value);
  if (rounded === 1) return text;
  return (Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded)).replace(".", mark);
}
