// Maths wider than the column scrolls in its own box, which a keyboard must be able to reach.
function markWideMaths() {
  for (const formula of document.querySelectorAll("article .math mjx-container")) {
    const display = formula.hasAttribute("display");
    const block = display ? formula : formula.closest("p, li, dd, figcaption, div");
    const wide = formula.firstElementChild.offsetWidth > block.clientWidth + 1;
    formula.classList.toggle("wide", wide);
    if (wide) formula.tabIndex = 0;
    else formula.removeAttribute("tabindex");
  }
}

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  new ResizeObserver(markWideMaths).observe(document.querySelector("main"));
});
