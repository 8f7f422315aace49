import pytest

from lama.text.decoding import decode_text


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Größe in m², “Café”"),
        ("cp1251", "Припев два"),
        ("cp1251", "шаг"),
        ("cp1251", "ПРИПЕВ"),
        ("gbk", "副歌 温度"),
        ("gbk", "主歌"),
        ("gbk", "跑步"),
        ("cp932", "鳥"),
        ("cp1252", "«à» ÄÖÜ m²·°C"),
        ("cp949", "후렴 온도"),
        ("cp932", "サビ 気温"),
        ("mac_roman", "Température de l'été"),
        ("cp1250", "Ciśnienie, wilgotność i prędkość wiatru w Łodzi, ciepło"),
    ],
)
def test_a_few_words_tell_their_code_page(encoding, words):
    text = f"0.5,1.5,{words}\n2,3,x\n"
    decoded = decode_text(text.encode(encoding), "a.txt")
    assert (decoded.text, decoded.guessed) == (text, True)


def test_a_stray_byte_does_not_spoil_the_rest_of_utf8():
    assert decode_text("é ü ".encode() + b"\xe9", "a.txt").text == "é ü \ufffd"
