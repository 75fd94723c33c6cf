// Lights a duty in both charts: while it is pointed at, or until the next click.
const tip = document.getElementById("tip");
let held = null;

function light(duty) {
  for (const element of document.querySelectorAll(".lit")) element.classList.remove("lit");
  if (!duty) return;
  for (const element of document.querySelectorAll(`[data-duty="${duty}"]`)) element.classList.add("lit");
}

function point(event) {
  const target = event.target.closest("[data-duty]");
  light(held ?? target?.dataset.duty);
  tip.hidden = !target;
  if (!target) return;
  const box = target.getBoundingClientRect();
  const below = box.bottom + 8;
  tip.textContent = target.dataset.tip;
  tip.style.left = "0";
  tip.style.left = Math.max(0, Math.min(box.left, innerWidth - tip.offsetWidth - 20)) + "px";
  tip.style.top = (below + tip.offsetHeight < innerHeight ? below : box.top - tip.offsetHeight - 8) + "px";
}

function hold(duty) {
  held = duty === held ? null : duty;
  document.body.classList.toggle("held", held !== null);
  light(held);
}

document.addEventListener("mouseover", point);
document.addEventListener("focusin", point);
document.addEventListener("click", event => hold(event.target.closest("[data-duty]")?.dataset.duty ?? null));
document.addEventListener("keydown", event => event.key === "Escape" && hold(null));
