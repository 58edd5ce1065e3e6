import { unseenTextProblems } from "../page/visibility.ts";
import { childAt, type Element, elementsOf, findAll, textIn } from "../text/markup.ts";
import { isOn } from "./setting.ts";

const isWhite = (hex = "") => /^(?:f[\da-f]){3}$/i.test(hex);

/** Whether some settings put a colour behind the text. */
function isShaded(settings: Element): boolean {
  return findAll(settings, "shd", "highlight").some(
    ({ attributes: { fill = "auto", val = "clear", themeFill = "background1" } }) =>
      !/^(?:clear|nil|none|white)$/.test(val) || !(fill === "auto" || isWhite(fill)) || themeFill !== "background1",
  );
}

/** An element's own settings, and then those of its style and of the styles which that is based on. */
function settingsOf(element: Element, styles: ReadonlyMap<string, Element>): Element[] {
  const own = childAt(element, `${element.name}Pr`);
  const settings = own ? [own] : [];
  let style = styles.get(childAt(own, `${element.name}Style`)?.attributes.val ?? "");
  for (; style && !settings.includes(style); style = styles.get(childAt(style, "basedOn")?.attributes.val ?? ""))
    settings.push(style);
  return settings;
}

interface Look {
  isHidden: boolean;
  isStruck: boolean;
  isWhite: boolean;
  isShaded: boolean;
}

/**
 * Takes the runs of text that are hidden, struck out or white on white out of the parts of a document, and says what they were.
 * White text stays wherever a shape or a page colour might be behind it.
 */
export function removeUnseen(parts: readonly Element[], styleSheet: Element | undefined): string[] {
  const styles = new Map(findAll(styleSheet, "style").map((style) => [style.attributes.styleId ?? "", style]));
  const unseen = { hidden: "", white: "", struck: "" };
  const lookOf = (element: Element, outer: Look): Look => {
    if (!/^(?:r|p|tc|tbl)$/.test(element.name))
      return element.name === "txbxContent" ? { ...outer, isShaded: true } : outer;
    const settings = settingsOf(element, styles);
    // A paragraph's own `rPr` is about its closing mark alone.
    const ofRuns = settings.map((one) =>
      one.name === "rPr" ? one : one.name === "style" ? childAt(one, "rPr") : undefined,
    );
    const [vanish, color, strike] = ["vanish", "color", "strike"].map((name) =>
      ofRuns.map((one) => childAt(one, name)).find(Boolean),
    );
    return {
      isHidden: vanish ? isOn(vanish) : outer.isHidden,
      isStruck: strike ? isOn(strike) : outer.isStruck,
      isWhite: color ? isWhite(color.attributes.val) : outer.isWhite,
      isShaded: outer.isShaded || settings.some(isShaded),
    };
  };
  const visit = (parent: Element, outer: Look) => {
    for (const element of elementsOf(parent)) {
      const look = lookOf(element, outer);
      if (element.name === "r" && look.isHidden) unseen.hidden += emptied(element);
      else if (element.name === "t" && look.isWhite && !look.isShaded) unseen.white += emptied(element);
      else if (element.name === "t" && look.isStruck) unseen.struck += emptied(element);
      else visit(element, look);
    }
  };
  const hasBackdrop = parts.some(
    (part) =>
      findAll(part, "anchor").some(({ attributes }) => /^(?:1|true)$/.test(attributes.behindDoc ?? "")) ||
      findAll(part, "background").some(({ attributes }) => !isWhite(attributes.color)) ||
      findAll(part, "shape", "rect").some(({ attributes }) => /z-index: ?-/.test(attributes.style ?? "")),
  );
  for (const part of parts) visit(part, { isHidden: false, isStruck: false, isWhite: false, isShaded: hasBackdrop });
  return [
    // Templates hide their instructions.
    ...(/\d/.test(unseen.hidden) ? ["hidden text"] : []),
    ...unseenTextProblems(unseen),
  ];
}

function emptied(element: Element): string {
  const text = element.name === "t" ? textIn(element) : findAll(element, "t").map(textIn).join("");
  element.children = [];
  return text;
}
