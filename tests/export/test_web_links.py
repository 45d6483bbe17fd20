import pytest

from cptg.export.web_links import safe_link


@pytest.mark.parametrize(
    ("website", "link"),
    [
        ("https://example.org/a%20b?q=1#top", "https://example.org/a%20b?q=1#top"),
        ("http://example.org/100%", "http://example.org/100%25"),
        ("http://example.org/#a#b[1]", "http://example.org/#a%23b%5B1%5D"),
        ("https://münchen.example:8080/ü", "https://xn--mnchen-3ya.example:8080/%C3%BC"),
        ("http://example.org:port/", None),
        ("http://a.example;http://b.example", None),
        ("http://exa%mple.org", None),
    ],
)
def test_a_website_becomes_a_valid_address_or_no_link(website, link):
    assert safe_link(website) == link
