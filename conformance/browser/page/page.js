// Connects to glpoint, passes its batches to calls.js, and shows its news.
import { answer, forget } from "./calls.js";

const byId = (id) => document.getElementById(id);

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

async function browserName() {
  const told = await navigator.userAgentData?.getHighEntropyValues(["fullVersionList"]).catch(() => {});
  const brands = (told?.fullVersionList ?? []).filter(({ brand }) => !/Not.*Brand/.test(brand));
  const own = brands.find(({ brand }) => brand !== "Chromium") ?? brands[0];
  if (own) return `${own.brand} ${own.version}`;
  for (const [name, pattern] of [
    ["Firefox", /(?:Firefox|FxiOS)\/([\d.]+)/],
    ["Microsoft Edge", /Edg\w*\/([\d.]+)/],
    ["Samsung Internet", /SamsungBrowser\/([\d.]+)/],
    ["Chromium", /(?:Chrome|CriOS)\/([\d.]+)/],
    ["WebKitGTK", /Linux.*AppleWebKit\/([\d.]+)/],
    ["Safari", /Version\/([\d.]+).*Safari/],
  ]) {
    const found = pattern.exec(navigator.userAgent);
    if (found) return `${name} ${found[1]}`;
  }
  return navigator.userAgent;
}

function showProgress({ title, done, total }) {
  byId("title").textContent = `${done} of ${total} ${title}`;
  Object.assign(byId("progress"), { max: total || 1, value: done });
}

function showEnding({ title, tone = "", detail, facts = [], defects = [] }) {
  Object.assign(byId("title"), { textContent: title, className: tone });
  byId("progress").hidden = true;
  byId("detail").textContent = detail;
  byId("facts").replaceChildren(...facts.map((text) => element("p", text, "quiet")));
  for (const defect of defects) {
    const card = byId("defects").appendChild(element("article", ""));
    card.append(element("h2", defect.title), ...defect.lines.map((text) => element("p", text)));
    card.append(element("p", defect.cases, "quiet"));
  }
}

const name = await browserName();
const socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
let turn = Promise.resolve();
socket.binaryType = "arraybuffer";
socket.onopen = () => {
  socket.send(name);
  byId("title").textContent = "Drawing";
  navigator.wakeLock?.request().catch(() => {});
};
socket.onmessage = ({ data }) => {
  if (typeof data !== "string") {
    turn = turn.then(async () => socket.send(await answer(data)));
    return;
  }
  const news = JSON.parse(data);
  if (news.forget) forget(news.forget);
  if (news.progress) showProgress(news.progress);
  if (news.ending) showEnding(news.ending);
};
socket.onclose = () => {
  forget("");
  if (!byId("progress").hidden) showEnding({ title: "Ended", detail: "The terminal has the rest." });
};
