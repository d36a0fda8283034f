// Works the report as a reader would, and tells the framing page what it saw.
addEventListener("load", async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const visible = (selector) => all(selector).filter((part) => part.checkVisibility());
  const root = document.documentElement;
  const form = document.querySelector("#scorecard form");
  const after = (action) => new Promise((done) => {
    addEventListener("hashchange", done, { once: true });
    action();
  });
  const follow = (words, among = "a") =>
    after(() => visible(among).find((link) => link.textContent.includes(words)).click());
  const choose = (name, value) => {
    form[name].value = value;
    form[name].dispatchEvent(new Event("input", { bubbles: true }));
  };
  const seen = { width: innerWidth, title: document.title };
  const look = (step) => (seen[step] = {
    address: location.hash,
    views: visible(".view").map((view) => view.id),
    current: all("nav a[aria-current]").map((link) => link.textContent),
    text: document.querySelector("main").innerText,
    overflow: root.scrollWidth - root.clientWidth,
    verdicts: visible("#scorecard tbody tr:not(.reason)").map((line) => line.cells[8].innerText),
    reasons: visible("#scorecard .reason").map((line) => line.innerText.trim()),
    filters: Object.fromEntries([...new FormData(form)].filter(([, value]) => value)),
  });

  try {
    look("opened");
    if (!location.hash) {
      seen.picture = visible(".card img").map((image) => image.getBoundingClientRect().width);
      await follow("Toy", ".card a");
      look("study");
      await follow("Tables and figures");
      look("exhibits");
      await follow("Of <b>", "a[href='#toy-further']");
      seen.unfolded = document.getElementById("toy-further").checkVisibility();
      await follow("Why numbers differ");
      look("audit");
      await follow("row", ".findings li:nth-child(2) a");
      look("finding");
      await follow("Clear");
      look("cleared");
      document.querySelector("#scorecard button").click();
      look("whole");
      choose("verdict", "no_data");
      look("filtered");
      choose("verdict", "");
      choose("words", "MEAN text");
      look("searched");
      seen.every = {};
      for (const view of all(".view")) {
        await after(() => (location.hash = view.id));
        view.querySelectorAll("details").forEach((part) => (part.open = true));
        seen.every[view.id] = look("last");
      }
    }
  } catch (error) {
    seen.error = error.stack;
  }
  parent.postMessage([window.name, seen], "*");
});
