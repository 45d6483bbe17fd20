// Streamlit calls a component at every change of data or theme. This keeps one view alive
// through those calls, and with it the camera and the play position.

export function component(View) {
  const views = new WeakMap();
  return ({ parentElement, data, setTriggerValue }) => {
    if (!views.has(parentElement)) {
      views.set(parentElement, new View());
      parentElement.append(views.get(parentElement).node);
    }
    const view = views.get(parentElement);
    view.send = setTriggerValue;
    view.show(data);
    return () => {
      views.delete(parentElement);
      view.close();
      view.node.remove();
    };
  };
}
