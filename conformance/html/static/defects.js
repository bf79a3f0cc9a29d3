// The defects: their tiles on the first screen, and their articles.

/** Expected beside actual. Where pixels are only lit or not, the wrong ones are coloured. */
async function drawThumbnail(holder, picture) {
  if (!picture.width || !picture.height) return;
  const planes = await unpackPlanes(picture);
  const signed = Math.max(picture.width, picture.height) <= LARGEST_SIGNED_SIDE / 2;
  const marks = pixelGroups(picture, (index) => planes.binary && difference(planes, index))
    .filter(([kind]) => kind === "extra" || kind === "lacking")
    .flatMap(([kind, pixels]) => differenceShapes(kind, pixels, signed));
  holder.title = marks.length ? "Orange pixels are extra, and blue ones are missing" : "";
  holder.append(
    pane("Expected", picture, planeShapes(picture, planes.expected)),
    pane("Actual", picture, [...planeShapes(picture, planes.actual), ...marks]),
  );
}

function bugReportButton(report) {
  const button = html("button", { type: "button", class: "bug" }, "Copy bug report");
  const text = html("pre", { class: "bug-text", tabindex: 0 }, report);
  // Without a clipboard, the text must be on the page to be selected.
  const reveal = () => button.parentNode.after(text);
  button.addEventListener("click", () => copy(text, button, reveal));
  return button;
}

function drawDefects(data) {
  const rows = new Map(data.rows.map((row) => [row.name, row]));
  for (const holder of document.querySelectorAll(".thumbnail")) {
    const picture = rows.get(holder.dataset.case)?.picture;
    if (picture) drawThumbnail(holder, picture);
  }
  document.querySelectorAll(".finding").forEach((article, index) => {
    const { plots, report } = data.chapters[index];
    article.querySelectorAll("[data-example]").forEach((placeholder, place) => {
      const row = rows.get(placeholder.dataset.example);
      if (row) placeholder.replaceWith(caseView(data, row, place === 0));
    });
    article.querySelector(".plots").append(...plotViews(plots));
    if (report) article.querySelector("header").append(bugReportButton(report));
  });
}
