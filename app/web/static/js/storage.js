// What the browser remembers. Where it refuses to, a value lasts until the page is closed.

function area(name) {
  const fallback = new Map();
  return {
    get(key) {
      try {
        return fallback.has(key) ? fallback.get(key) : JSON.parse(window[name].getItem(`wastebank.${key}`));
      } catch {
        return null;
      }
    },
    set(key, value) {
      try {
        window[name].setItem(`wastebank.${key}`, JSON.stringify(value));
      } catch {
        fallback.set(key, value);
      }
    },
  };
}

export const onDevice = area("localStorage");
export const inTab = area("sessionStorage");
