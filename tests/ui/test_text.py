import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from cptg.ui.text import plain


@given(st.text(st.sampled_from("ab1 \n*_`#<>[]()!&;:\\|~$-=.@/ä"), min_size=1).filter(str.strip))
def test_any_text_renders_as_itself(text):
    _, inline, _ = MarkdownIt().enable(["table", "strikethrough"]).parse(plain(text))
    assert {token.type for token in inline.children} == {"text"}
    shown = "".join(token.content for token in inline.children)
    assert shown.replace("\u2060", "") == " ".join(text.split())


@pytest.mark.parametrize("trigger", ["https://", "www.", "a@b", ":smile:", ":material/", "->"])
def test_what_streamlit_would_turn_into_a_link_or_symbol_is_broken_up(trigger):
    assert trigger not in plain(f"x {trigger}example.org").replace("\\", "")


def test_times_stay_searchable():
    assert plain("from 09:30 to 18:40").replace("\\", "") == "from 09:30 to 18:40"
