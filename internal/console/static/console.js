// Every page works without this script. It adds searching and suggestions as you type, live notices, and word that the log has grown.
"use strict";

function searchAsYouType(form) {
  let timer, request;
  async function search() {
    request?.abort();
    request = new AbortController();
    const address = new URL(location.pathname, location.origin);
    address.search = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
    try {
      const response = await fetch(address, { signal: request.signal });
      if (!response.ok) throw new Error(response.statusText);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      for (const part of document.querySelectorAll("[data-swap]")) {
        part.replaceChildren(...page.getElementById(part.id).childNodes);
      }
      fitTables();
      history.replaceState(null, "", address);
    } catch (error) {
      // Loading the page itself says what is wrong.
      if (error.name !== "AbortError") location.assign(address);
    }
  }
  form.querySelector("button").hidden = true;
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, 120);
  });
}

// suggest lists the first matches under the search box. They are links, which the arrow keys move between.
function suggest(form) {
  const mostMatches = 8;
  const box = form.elements.text, list = document.getElementById("matches");
  let timer, request, point = "";
  function linkOf(cell) {
    const link = document.createElement("a"), id = document.createElement("b");
    link.href = cell.firstElementChild.getAttribute("href");
    id.textContent = cell.textContent;
    link.append(id, cell.dataset.name ?? "");
    return link;
  }
  async function search() {
    request?.abort();
    if (!box.value.trim()) return list.replaceChildren();
    request = new AbortController();
    const address = new URL(form.getAttribute("action"), location.origin);
    // Naming the point of the first answer keeps a running feed from making each key read the log again.
    address.search = new URLSearchParams([...new FormData(form), ["list", "all"], ["at", point]]);
    try {
      const response = await fetch(address, { signal: request.signal });
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      point = page.querySelector("#kept [name=at]")?.value ?? point;
      const links = [...page.querySelectorAll("td.id")].slice(0, mostMatches).map(linkOf);
      const none = document.createElement("p");
      none.textContent = "No security matches.";
      list.replaceChildren(...(links.length || !response.ok ? links : [none]));
    } catch (error) {
      if (error.name !== "AbortError") list.replaceChildren(); // Enter still searches, and says what is wrong
    }
  }
  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, 120);
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // Safari does not focus a link, so the list would close before the click
  form.addEventListener("keydown", (event) => {
    const stops = [box, ...list.querySelectorAll("a")], step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
    } else if (event.key === "Escape") {
      box.focus();
      list.replaceChildren();
    }
  });
}

// "/" goes to the table's search if the page has one. Ctrl-K always goes to the search for a security.
function focusSearch(event) {
  const held = event.ctrlKey || event.metaKey, find = document.querySelector("#find [name=text]");
  let box;
  if (event.key === "k" && held) box = find;
  if (event.key === "/" && !held && !event.target.matches("input, select, textarea")) box = document.querySelector(".tools [name=q]") ?? find;
  if (!box) return;
  event.preventDefault();
  box.focus();
  box.select();
}

// On a phone the pickers would push the answer off the screen, so a button shows them. They stay open after a failure.
function foldPickers(form) {
  const button = document.createElement("button");
  button.id = "options";
  button.textContent = "Options";
  button.ariaExpanded = String(document.querySelector(".failure") !== null);
  button.addEventListener("click", () => (button.ariaExpanded = String(button.ariaExpanded === "false")));
  form.before(button);
}

// The desk of a large market comes without its slowest parts, which are fetched once it is on screen.
async function loadOutlook() {
  const links = document.querySelectorAll(".pending");
  if (!links.length) return;
  for (const link of links) link.textContent = "Working it out…";
  const response = await fetch(new URL(links[0].getAttribute("href"), location.origin)).catch(() => null);
  if (!response?.ok) {
    for (const link of links) link.textContent = "That failed; try again";
    return;
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of document.querySelectorAll("[data-outlook]")) part.replaceChildren(...page.getElementById(part.id).childNodes);
  fitTables();
}

function followNotices(card) {
  const mostRows = 1000;
  const rows = card.querySelector("tbody");
  const status = document.getElementById("live");
  const address = new URL(card.dataset.live, location.origin);
  const title = document.title, pageRows = rows.children.length;
  let arrived = [], count = 0, timer, source;

  function say(state, text) {
    status.className = state;
    status.textContent = text;
  }
  // A review sends thousands of notices at once, so they are drawn in batches.
  function draw() {
    const batch = document.createElement("template");
    batch.innerHTML = arrived.slice(-mostRows).reverse().join(""); // escaped by the server's template
    for (const row of batch.content.children) row.className = "new";
    rows.prepend(batch.content);
    card.querySelector(".empty")?.remove();
    const overflowed = count + pageRows > mostRows;
    while (rows.children.length > mostRows) rows.lastElementChild.remove();
    if (overflowed) card.querySelector(".turns")?.remove(); // its "Older" would now skip some
    fitTables();
    document.title = `(${count}) ${title}`;
    say("on", `Live: ${count.toLocaleString("en")} new` + (overflowed ? "; load the page again to reach older ones" : ""));
    arrived = [];
    timer = undefined;
  }
  function connect() {
    source = new EventSource(address);
    source.onopen = () => say("on", "Live");
    source.onmessage = (event) => {
      address.searchParams.set("after", event.lastEventId);
      arrived.push(event.data);
      count++;
      timer ??= setTimeout(draw, 100);
    };
    source.onerror = () => {
      say("off", "Not connected; trying again. Nothing will be missed.");
      if (source.readyState === EventSource.CLOSED) setTimeout(connect, 5000);
    };
  }
  // A browser has few connections to one server, and a page that it has left must not keep one.
  addEventListener("pagehide", () => source.close());
  addEventListener("pageshow", connect);
}

async function checkForNewer() {
  const link = document.getElementById("newer");
  if (document.hidden || !link?.hidden) return;
  const response = await fetch(new URL("/point", location.origin)).catch(() => null);
  if (response?.ok) link.hidden = Number(await response.text()) === Number(link.dataset.point);
}

// A table's heading can stay in sight only if the table need not scroll sideways.
function fitTables() {
  for (const box of document.querySelectorAll(".scroll")) {
    box.classList.toggle("fits", box.firstElementChild.offsetWidth <= box.clientWidth);
  }
}

new ResizeObserver(() => requestAnimationFrame(fitTables)).observe(document.body);
setInterval(checkForNewer, 10000);
document.addEventListener("visibilitychange", checkForNewer);
document.addEventListener("keydown", focusSearch);
document.querySelectorAll(".tools[role=search]").forEach(searchAsYouType);
document.querySelectorAll(".pickers").forEach(foldPickers);
loadOutlook();
suggest(document.getElementById("find"));
// On a phone the menu scrolls sideways.
const menu = document.querySelector(".menu");
menu.scrollLeft = (menu.querySelector("[aria-current]")?.offsetLeft ?? 0) - menu.clientWidth / 2;
document.querySelectorAll("[data-live]").forEach(followNotices);
