// The list of cases. Its filters live in the address, so every view of it is a link.

const PAGE_ROWS = 50;
const STATES = ["broken", "warned", "holds", "unjudged"];
const FIELDS = ["q", "status", "api", "family", "rule", "defect"];
const UNEXPECTED = "unexpected";

function prepareRows(rows) {
  for (const row of rows) {
    [row.api, row.family = ""] = row.name.split(".");
    row.text = `${row.name} ${row.rule} ${row.status} ${row.diagnosis ?? ""}`.toLowerCase();
    // Worst first, and size_9 before size_10.
    const natural = row.name.replace(/(?<!\dp?)\d+/g, (digits) => digits.padStart(8, "0"));
    row.order = `${row.unexpected ? 0 : 1}${STATES.indexOf(row.state)}${natural}`;
  }
  return [...rows].sort((a, b) => (a.order > b.order) - (a.order < b.order));
}

function fillOptions(form, rows) {
  for (const select of form.querySelectorAll("select:not([name=defect])")) {
    const values = [...new Set(rows.map((row) => row[select.name]))].sort();
    select.append(new Option("All", ""), ...values.map((value) => new Option(value, value)));
  }
  const named = (article) => new Option(article.querySelector("h3").textContent, article.id);
  const defects = [...document.querySelectorAll(".finding")].map(named);
  form.elements.defect.append(new Option("All", ""), ...defects);
  form.elements.defect.parentNode.hidden = !defects.length;
  if (rows.some((row) => row.unexpected)) {
    form.elements.status.add(new Option("Any unexpected", UNEXPECTED), 1);
  }
}

function matcher(filters) {
  const words = (filters.get("q") ?? "").toLowerCase().split(/\s+/);
  const tests = words.map((word) => (row) => row.text.includes(word));
  for (const [field, value] of filters) {
    if (!value || field === "q") continue;
    if (field === "case") tests.push((row) => row.name === value);
    else if (field === "status" && value === UNEXPECTED) tests.push((row) => row.unexpected);
    else tests.push((row) => row[field] === value);
  }
  return (row) => tests.every((test) => test(row));
}

function startBrowser(data) {
  const [section, form, list, shown, more] = ["cases", "filters", "rows", "shown", "more"].map(
    (id) => document.getElementById(id),
  );
  const rows = prepareRows(data.rows);
  let found = [];

  const extend = (count, open) => {
    const next = found.slice(list.children.length, list.children.length + count);
    list.append(...next.map((row) => caseView(data, row, open)));
    more.hidden = list.children.length === found.length;
    const listed = more.hidden ? "" : `; the first ${thousands(list.children.length)} are listed`;
    shown.textContent = `${thousands(found.length)} of ${thousands(rows.length)} cases${listed}`;
  };
  const show = (filters) => {
    found = rows.filter(matcher(filters));
    list.replaceChildren();
    extend(PAGE_ROWS, filters.has("case") || found.length === 1);
  };
  const followForm = () => {
    const filters = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
    history.replaceState(null, "", `#${String(filters) || "cases"}`);
    show(filters);
  };
  const followAddress = () => {
    if (!location.hash.includes("=")) return;
    const filters = new URLSearchParams(location.hash.slice(1));
    for (const field of FIELDS) form.elements[field].value = filters.get(field) ?? "";
    if (filters.has("case")) form.elements.q.value = filters.get("case");
    show(filters);
    section.scrollIntoView();
    list.querySelector("summary")?.focus({ preventScroll: true });
  };

  fillOptions(form, rows);
  show(new URLSearchParams());
  followAddress();
  addEventListener("hashchange", followAddress);
  form.addEventListener("input", followForm);
  form.addEventListener("reset", () => setTimeout(followForm));
  form.addEventListener("submit", (event) => event.preventDefault());
  more.addEventListener("click", () => extend(4 * PAGE_ROWS, false));
  addEventListener("click", (event) => {
    // A link to the address already shown fires no hashchange.
    if (event.target.closest("a")?.hash === location.hash) followAddress();
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target.matches("input, select")) return;
    event.preventDefault();
    section.scrollIntoView();
    form.elements.q.focus({ preventScroll: true });
  });
}
