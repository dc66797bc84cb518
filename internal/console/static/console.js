// Every page works without this script. It adds searching as you type, live notices, and word that the log has grown.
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
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input, select")) {
      event.preventDefault();
      form.elements.q.focus();
      form.elements.q.select();
    }
  });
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
document.querySelectorAll("form[role=search]").forEach(searchAsYouType);
document.querySelectorAll("[data-live]").forEach(followNotices);
