// Builds the page's elements. Strings always become text, so a place's name is never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function swatch(colour, shape = "") {
  const made = element("span", { className: `swatch ${shape}` });
  made.style.background = colour;
  return made;
}

/** Shows a text in an element, which is hidden while there is none. */
export function say(id, text) {
  Object.assign(byId(id), { textContent: text || "", hidden: !text });
}

export const whole = (value) => Math.round(value).toLocaleString("en");

/** Rounds to three figures, as the reports do, and in few characters: 21,000, 582K or 1.25M. */
export function brief(value) {
  const notation = value < 99_950 ? "standard" : "compact";
  return Math.round(value).toLocaleString("en", { notation, maximumSignificantDigits: 3 });
}

export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
