// Bringing the page to life.

function startThemeButton() {
  const root = document.documentElement;
  document.getElementById("theme").addEventListener("click", () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  });
}

function foldMatrix() {
  const folded = document.querySelectorAll("tr.folded");
  if (!folded.length) return;
  const button = html("button", { type: "button", class: "unfold" });
  const fold = (hidden) => {
    for (const row of folded) row.hidden = hidden;
    button.textContent = `${hidden ? "Show" : "Hide"} the ${folded.length} without a fault`;
    button.setAttribute("aria-expanded", !hidden);
  };
  button.addEventListener("click", () => fold(!folded[0].hidden));
  fold(true);
  document.getElementById("matrix").append(button);
}

const pageData = JSON.parse(document.getElementById("data").textContent);
startThemeButton();
foldMatrix();
drawDefects(pageData);
startBrowser(pageData);
