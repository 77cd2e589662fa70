// Builds and updates the page. Strings only ever become text, and a node that stays is never replaced, so focus,
// selections and typed text outlive an update.

export const byId = id => document.getElementById(id);

export const el = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

function fill(node, attributes, children) {
  setAttributes(node, attributes ?? {});
  node.append(...children.filter(Boolean));
  return node;
}

/** A null value removes the attribute. */
export function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value == null) {
      node.removeAttribute(name);
    } else if (node.getAttribute(name) !== String(value)) {
      node.setAttribute(name, value);
    }
  }
}

export function setText(node, text) {
  if (node.textContent !== text) {
    node.textContent = text;
  }
}

/** The class attribute for those names whose values are true. */
export const classes = names => Object.keys(names).filter(name => names[name]).join(' ');

export function show(node, shown) {
  if (!shown) {
    keepFocusNear(node);
  }
  node.hidden = !shown;
}

function keepFocusNear(leaving) {
  if (leaving.contains(document.activeElement)) {
    leaving.parentElement.closest('[tabindex]')?.focus({ preventScroll: true });
  }
}

/**
 * Gives a parent one child for each item. `create(item)` is called once for each key, and returns
 * `{node, update(item)}`.
 */
export function keyedList(parent, keyOf, create) {
  let views = new Map();
  return items => {
    const kept = new Map(items.map(item => [keyOf(item), views.get(keyOf(item)) ?? create(item)]));
    for (const [key, { node }] of views) {
      if (!kept.has(key)) {
        keepFocusNear(node);
        node.remove();
      }
    }
    views = kept;
    let next = parent.firstChild;
    for (const { node } of views.values()) {
      if (node === next) {
        next = node.nextSibling;
      } else {
        parent.insertBefore(node, next);
      }
    }
    items.forEach(item => views.get(keyOf(item)).update?.(item));
  };
}

/** A list for a select or a datalist, of `{value, text, disabled}`. */
export const optionList = parent => keyedList(parent, item => item.value, ({ value }) => {
  const node = el('option', { value });
  return {
    node,
    update({ text = value, disabled }) {
      setText(node, text);
      setAttributes(node, { disabled: disabled ? '' : null });
    },
  };
});

/** A list of `{text, kind}` as small badges. */
export const badgeList = parent => keyedList(parent, badge => badge.text, ({ text }) => {
  const node = el('span', {}, text);
  return { node, update: ({ kind = '' }) => setAttributes(node, { class: `badge ${kind}` }) };
});

export function button(text, onClick, attributes) {
  const node = el('button', { type: 'button', ...attributes }, text);
  node.addEventListener('click', onClick);
  return node;
}

export function onSubmit(form, handler) {
  form.addEventListener('submit', event => {
    event.preventDefault();
    handler(event.submitter);
  });
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
