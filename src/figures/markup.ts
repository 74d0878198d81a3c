/** Text that stays text in HTML and XML, inside an attribute too. */
export const escapeMarkup = (text: string): string =>
  text
    .replace(/[^\P{Cc}\t\n\r]/gu, "\uFFFD")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const LENGTHS = /^(?:d|transform|c?[xy][12]?|r|stroke-width)$/;

/** No eye sees a hundredth of a pixel, and the digits beyond it would be a third of a page. */
const inPixels = (name: string, value: string): string =>
  LENGTHS.test(name)
    ? value.replace(/\d+\.\d{3,}(?:e-\d+)?/g, (number) => String(Number(Number(number).toFixed(2))))
    : value;

/** As XML. The DOM's own `outerHTML` leaves `<` and `&` in attributes, which an SVG file may not hold. */
export function serialise(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escapeMarkup(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const listed = Array.from(
    attributes,
    ({ name, value }) => ` ${name}="${escapeMarkup(inPixels(name, String(value)))}"`,
  ).join("");
  return `<${localName}${listed}>${Array.from(childNodes, serialise).join("")}</${localName}>`;
}
