import pytest

from cptg.errors import InputError
from cptg.sources.tables.decoding import decode

TEXTS = [
    ("cp1252", "Musée d’Orsay;Sacré-Cœur;Château de Vincennes"),
    ("cp1252", "Café"),
    ("cp1252", "Città Alta;Caffè;Müller Straße;São Bento;España;Þingvellir;Tromsø"),
    ("cp1252", "Kauppatori;Hämeenlinna;Töölö;Sähkötalo"),
    ("cp1250", "Łazienki Królewskie;Pałac Kultury;Muzeum Śląskie;Kościół Mariacki"),
    ("cp1250", "Pražský hrad;Karlův most;Staroměstské náměstí;Petřín"),
    ("iso-8859-2", "Łazienki Królewskie;Muzeum Śląskie;Kościół Świętej Anny;Dąbrowa"),
    ("cp1254", "Topkapı Sarayı;Kapalı Çarşı;Boğaziçi;İstiklal"),
    ("cp1251", "Эрмитаж;Русский музей;Летний сад;Петропавловская крепость"),
    ("cp1253", "Ακρόπολη;Εθνικό Αρχαιολογικό Μουσείο;Πλάκα;Λυκαβηττός"),
    ("mac-roman", "Musée d'Orsay;Café de Flore;Château de Vincennes;Opéra"),
    ("cp850", "Musée d'Orsay;Café de Flore;Château de Vincennes;Opéra"),
    ("cp932", "浅草寺;東京タワー;上野公園;明治神宮;すみだ水族館"),
]


@pytest.mark.parametrize(("encoding", "text"), TEXTS)
def test_a_short_list_in_a_code_page_is_read_and_the_guess_is_stated(encoding, text):
    text = f"name;lat;lon\n{text}"
    decoded, guess = decode("list.csv", text.encode(encoding))
    assert decoded == text
    assert guess


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_guess(encoding):
    assert decode("list.csv", "name,lat\nΠλάκα,37.9".encode(encoding)) == (
        "name,lat\nΠλάκα,37.9",
        None,
    )


def test_one_stray_byte_does_not_spoil_a_utf8_file():
    text, guess = decode("list.csv", "Opéra;Πλάκα;Caf".encode() + b"\xe9;")
    assert text == "Opéra;Πλάκα;Café;"
    assert guess


def test_a_named_encoding_overrules_the_guess():
    assert decode("list.csv", "Győr".encode("cp1250"), "cp1250") == ("Győr", None)


@pytest.mark.parametrize("encoding", ["klingon", "hex", "ascii"])
def test_a_wrong_encoding_names_the_option(encoding):
    with pytest.raises(InputError, match="encoding"):
        decode("list.csv", b"Caf\xe9", encoding)
