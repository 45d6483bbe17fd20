// Moving a stop in the schedule by its handle: with a mouse, a finger or the arrow keys.
// The row moves at once, and the true times follow from the server.

const SCROLL_EDGE_PIXELS = 40;
const SCROLL_PIXELS = 12;
const DRAG_PIXELS = 4;

export function makeMovable(handle, row, { onMove, onRemove }) {
  const others = () =>
    [...row.parentNode.querySelectorAll(".cptg-step-visit, .cptg-step-day")].filter(
      (other) => other !== row,
    );

  function putBefore(next, before) {
    const list = row.parentNode;
    if (next?.matches(".cptg-step-day:first-child")) return;
    const last = others().at(-1);
    if (next) next.before(row);
    else last?.after(row);
    handle.focus({ preventScroll: true });
    const after = turnOf(row);
    if (String(after) === String(before)) return;
    list.setAttribute("aria-busy", true);
    onMove(...after);
  }

  handle.onkeydown = (event) => {
    const rows = others();
    const ahead = rows.filter((other) => isAfter(row, other)).length;
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (event.key === "Delete") return onRemove();
    if (!step) return;
    event.preventDefault();
    if (ahead + step >= 0 && ahead + step <= rows.length) putBefore(rows[ahead + step], turnOf(row));
  };

  handle.onpointerdown = (down) => {
    const list = row.parentNode;
    const scroller = list.scrollHeight > list.clientHeight ? list : row.closest(".stMain");
    const firstScroll = scroller.scrollTop;
    let next, y;
    const mark = (className) => {
      for (const other of others()) other.classList.remove("cptg-drop-before", "cptg-drop-after");
      if (className) (next ?? others().at(-1))?.classList.add(className);
    };
    const follow = () => {
      const { top, bottom } = scroller.getBoundingClientRect();
      const edge = (y > bottom - SCROLL_EDGE_PIXELS) - (y < top + SCROLL_EDGE_PIXELS);
      scroller.scrollTop += edge * SCROLL_PIXELS;
      row.style.translate = `0 ${y - down.clientY + scroller.scrollTop - firstScroll}px`;
      next = others().find((other) => y < middleOf(other));
      mark(next ? "cptg-drop-before" : "cptg-drop-after");
    };
    const scrolling = setInterval(() => y !== undefined && follow(), 30);
    const end = () => {
      clearInterval(scrolling);
      mark(null);
      row.classList.remove("cptg-dragged");
      row.style.translate = handle.onpointermove = handle.onpointerup = null;
    };
    handle.setPointerCapture(down.pointerId);
    handle.onpointermove = ({ clientY }) => {
      if (y === undefined && Math.abs(clientY - down.clientY) < DRAG_PIXELS) return;
      y = clientY;
      row.classList.add("cptg-dragged");
      follow();
    };
    handle.onpointercancel = end;
    handle.onpointerup = () => {
      end();
      if (y !== undefined) putBefore(next, turnOf(row));
    };
  };
}

// The day whose heading the row is under, if any, and the number of stops before it there.
function turnOf(row) {
  let position = 0;
  for (let other = row.previousElementSibling; other; other = other.previousElementSibling) {
    if (other.dataset.day) return [Number(other.dataset.day), position];
    position += other.matches(".cptg-step-visit");
  }
  return [null, position];
}

function isAfter(row, other) {
  return row.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_PRECEDING;
}

function middleOf(row) {
  const { top, bottom } = row.getBoundingClientRect();
  return (top + bottom) / 2;
}
