// What the reader has set lives in the page's address, after the #, so that it survives a reload and can be sent on.

const settings = new URLSearchParams(location.hash.slice(1));

export function readSetting(name: string): string | undefined {
  return settings.get(name) ?? undefined;
}

/** An empty value is taken out of the address. */
export function writeSetting(name: string, value: string): void {
  if (value === (readSetting(name) ?? "")) return;
  if (value === "") settings.delete(name);
  else settings.set(name, value);
  try {
    history.replaceState(null, "", `#${settings}`);
  } catch {
    // The preview of a mail program has no address of its own. The page works without one.
  }
}

/** Sets a control from the address, and from then on the address from the control. */
export function remember(control: HTMLInputElement | HTMLSelectElement): void {
  const stored = readSetting(control.id);
  if (control instanceof HTMLSelectElement) {
    if ([...control.options].some(({ value }) => value === stored)) control.value = stored ?? "";
    control.addEventListener("change", () => writeSetting(control.id, control.value));
  } else if (control.type === "checkbox") {
    control.checked = stored === undefined ? control.defaultChecked : stored === "yes";
    control.addEventListener("input", () => writeSetting(control.id, control.checked ? "yes" : "no"));
  } else {
    control.value = stored ?? control.defaultValue;
    control.addEventListener("input", () => writeSetting(control.id, control.value));
  }
}
