import pytest

from parkgeo.sources.street_names import street_key


@pytest.mark.parametrize(
    "spellings",
    [
        ("MASSACHUSETTS AV", "Massachusetts Avenue", "100 Massachusetts Ave."),
        ("W 4TH AVE", "West 4th Avenue", "4 AVENUE W", "1200 W Fourth Av", "W 04TH AVE"),
        ("CALLE DE GOYA", "Goya", "GOYA, CALLE, DE"),
        ("CASTELLANA, PASEO, DE LA", "Paseo de la Castellana"),
        ("HIGH ST N", "North High Street"),
        ("NEWBURY ST A-B", "Newbury Street", "100 block of Newbury St", "Newbury St & Exeter St"),
        ("Hauptstr. 5", "Hauptstraße", "Haupt Strasse 12a"),
        ("Karl-Marx-Straße", "KARL MARX STR."),
        ("100 E St", "E Street"),
        ("K ST N.W.", "K Street Northwest"),
        ("Улица Ленина", "улица ленина"),
    ],
)
def test_spellings_of_one_street_share_a_key(spellings):
    assert len({street_key(name) for name in spellings}) == 1
    assert street_key(spellings[0])


def test_streets_that_may_cross_have_different_keys():
    names = ["4th Street", "4th Avenue", "5th Avenue", "5 Street", "E Street", "N Street", ""]
    names += ["East Main Street", "West Main Street", "Highway 1", "Highway 2"]
    assert len({street_key(name) for name in names}) == len(names)
