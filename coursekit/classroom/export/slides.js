// One slide per key press. Presentation remotes send Page Up and Page Down.
const steps = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
addEventListener("keydown", (event) => {
  if (!(event.key in steps) || event.altKey) return;
  event.preventDefault();
  scrollTo(0, (Math.round(scrollY / innerHeight) + steps[event.key]) * innerHeight);
});
