// A click on a column's name sorts its table; another reverses it. Empty cells go last.
function sortBy(header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const compare = (first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[header.cellIndex]);
    if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
    if (a.dataset.value && b.dataset.value) return sign * (a.dataset.value - b.dataset.value);
    return sign * a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
  };
  const body = header.closest("table").tBodies[0];
  body.append(...[...body.rows].sort(compare));
}

const COMPARISONS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "=": (a, b) => a === b,
};

// What a row must meet: each condition on a column, such as "p < 0.01", and each other word.
function conditions(query, columns) {
  const tests = [];
  const words = query.toLowerCase().replace(/(\S+?)\s*([<>]=?|=)\s*(\S*)/g, (all, name, sign, wanted) => {
    const at = columns.indexOf(name);
    if (at < 0) return all;
    const number = Number(wanted.replaceAll(",", ""));
    if (wanted) {
      tests.push(({ cells }) => {
        const { dataset, textContent } = cells[at];
        if (dataset.value) return COMPARISONS[sign](Number(dataset.value), number);
        if (sign === "=") return textContent.toLowerCase() === wanted;
        return textContent !== "" && COMPARISONS[sign](Number(textContent), number);
      });
    }
    return "";
  });
  for (const word of words.split(/\s+/).filter(Boolean)) {
    const holds = (cell) => cell.textContent.toLowerCase().includes(word) || cell.dataset.value === word;
    tests.push(({ cells }) => [...cells].some(holds));
  }
  return tests;
}

for (const box of document.querySelectorAll(".table")) {
  const headers = [...box.querySelectorAll("th")];
  for (const header of headers) header.addEventListener("click", () => sortBy(header));
  box.querySelector("input")?.addEventListener("input", ({ target }) => {
    const tests = conditions(target.value, headers.map((each) => each.textContent.toLowerCase()));
    const rows = [...box.querySelector("tbody").rows];
    for (const row of rows) row.hidden = !tests.every((test) => test(row));
    box.querySelector("output").value = tests.length ? `${rows.filter((row) => !row.hidden).length} of ` : "";
  });
}

// On a narrow screen, a tap shows a picture at its full size.
for (const picture of document.querySelectorAll(".picture")) {
  picture.addEventListener("click", () => picture.classList.toggle("whole"));
}
