"""The tab that steps through CTPLS, and then shows what `best` adds."""

import streamlit as st

from cptg.graph import NO_COLOR
from cptg.ui.charts import show_chart
from cptg.ui.lab.choice import choose_subject
from cptg.ui.lab.graph_drawing import FEW_LINKS, drawn_vertices, network_chart
from cptg.ui.lab.story import Step, intervals_of, story
from cptg.ui.lab.subjects import Subject
from cptg.ui.lab.timeline import timeline_chart, timeline_height
from cptg.ui.text import plain

KEY = "lab_step"


def step_through() -> None:
    subject = choose_subject()
    with st.spinner("Solving"):
        steps = story(subject)
    step = steps[_choose_step(subject, steps)]
    count = f"{_colors(subject, step)} of {subject.color_count} colors"
    with st.container(border=True, key="lab_line"):
        st.markdown(f"**{plain(step.title)}** :gray[· {count}]  \n{plain(step.line)}")
    _drawings(subject, steps, step)
    with st.expander("All steps"):
        st.markdown("\n".join(f"1. **{plain(item.title)}.** {plain(item.line)}" for item in steps))


def _choose_step(subject: Subject, steps: list[Step]) -> int:
    """A new graph opens at the start."""
    if st.session_state.get("lab_stepped") is not subject or KEY not in st.session_state:
        st.session_state.lab_stepped, st.session_state[KEY] = subject, 1

    def move(by: int) -> None:
        st.session_state[KEY] = min(max(st.session_state[KEY] + by, 1), len(steps))

    with st.container(horizontal=True, vertical_alignment="center", key="lab_stepper"):
        st.button("Start", icon=":material/first_page:", on_click=move, args=(-len(steps),))
        st.button("Back", shortcut="PageUp", on_click=move, args=(-1,))
        st.button("Next", shortcut="PageDown", on_click=move, args=(1,), type="primary")
        number = st.slider(
            "Step",
            1,
            len(steps),
            key=KEY,
            format=f"Step %d of {len(steps)}",
            label_visibility="collapsed",
            persist_state="session",
        )
    return number - 1


def _drawings(subject: Subject, steps: list[Step], step: Step) -> None:
    left, right = st.columns([3, 2], gap="medium")
    timeline = timeline_chart(
        subject,
        step.path,
        rows_follow=subject.found("best" if step is steps[-1] else "ctpls").vertices,
        former=step.former,
        intervals=intervals_of(subject.found("ctpls")),
        current=step.interval,
        added=step.added,
    )
    show_chart(timeline, within=left, alt="The path so far, by color and time")
    left.caption(
        "Stripes are the intervals. Rings mark what this step added, and dashes what it replaced."
    )

    drawn = drawn_vertices(subject, (item.path.vertices for item in steps))
    links = subject.links(drawn.index, *(step.interval or (0, -1)))
    origins = [] if step.origin is None else [step.origin]
    choices = links[subject.leaves(links, origins)] if origins else links
    network = network_chart(
        subject,
        drawn,
        choices if len(links) > FEW_LINKS else links,
        step.path.vertices,
        focus=origins,
        lit=choices.to_numpy().ravel() if step.path.vertices else drawn.index,
        height=min(timeline_height(subject), 560),
    )
    show_chart(network, within=right, alt="The path in the graph")
    note = "Walks are not drawn." if subject.is_tour else "The choices stand out."
    right.caption(f"Bold arrows are the path, thin lines the interval's links. {note}")


def _colors(subject: Subject, step: Step) -> int:
    return sum(subject.graph.vertices.color[vertex] != NO_COLOR for vertex in step.path.vertices)
