// Keeps the entry across a reload. A tab's own storage ends with the tab, and is in no address or
// history.

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function isSwitch(control: Control): control is HTMLInputElement {
  return control.type === "checkbox";
}

export function remember(controls: Control[]): void {
  try {
    // If a long text does not fit, an older one must not come back in its place.
    for (const control of controls) sessionStorage.removeItem(control.id);
    for (const control of controls) {
      const value = isSwitch(control) ? String(control.checked) : control.value;
      sessionStorage.setItem(control.id, value);
    }
  } catch {
    // The storage is full or turned off, and the page works without it.
  }
}

export function recall(controls: Control[]): void {
  try {
    for (const control of controls) {
      const value = sessionStorage.getItem(control.id);
      if (value === null) continue;
      if (isSwitch(control)) control.checked = value === "true";
      // What was typed while the module loaded is newer.
      else if (control.value === "") control.value = value;
    }
  } catch {
    // The storage is turned off, and the page works without it.
  }
}
