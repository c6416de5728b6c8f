"""Invented rows under the headers of public logs, joined to the made-up town's meters."""

import pytest

from tests.sources.records.logs_of_a_town import read, written

PLACES = (
    ("100 N MAIN ST", "A1", "41.88001,-87.63001"),
    ("201 OAK AVE", "B1", "41.88501,-87.64001"),
)
LOGS = {
    "Toronto": (
        "tag_number_masked,date_of_infraction,infraction_code,infraction_description,"
        "set_fine_amount,time_of_infraction,location1,location2,location3,location4,province",
        "***39{n},202403{day},207,PARK MACHINE-REQD FEE NOT PAID,30,{hour}15,NR,{address},,,ON",
    ),
    "Chicago": (
        "ticket_number,issue_date,violation_location,license_plate_number,zipcode,violation_code,"
        "violation_description,unit,unit_description,fine_level1_amount,fine_level2_amount,"
        "current_amount_due,total_payments,ticket_queue_date,hearing_disposition,officer",
        "5{n},2024-03-{day} {hour}:15:00,{address},ab{n},60601,0964190A,EXP. METER NON-CENTRAL "
        "BUSINESS DISTRICT,498,DOF,30,60,0,30,2024-05-01,,7{day}",
    ),
    "Baltimore": (
        "tag,citation,expmm,expyy,make,state,location,violCode,Description,violFine,violDate,"
        "balance,penaltyDate,openFine,openPenalty,noticeDate,ImportDate",
        "5DK{n},58{n},9,13,CHEV,MD,E/S {address},18,Expired Meter,$30.00 ,3/{day}/2024 {hour}:15,"
        "$0.00 ,,$0.00 ,$0.00 ,,07/17/2024 11:02:00 AM +0000",
    ),
    "Philadelphia": (
        "anon_ticket_number,issue_datetime,state,anon_plate_id,division,location,violation_desc,"
        "fine,issuing_agency,lat,lon,gps,zip_code",
        "85{n}, 2024-03-{day} {hour}:15:00, PA, 47{n},, {address}, METER EXPIRED CC, 30, PPA, "
        "{point},true, 19127",
    ),
    "Madrid": (
        "matricula_parquimetro;fecha_inicio;fecha_fin;cod_distrito;tipo_zona;minutos_tique",
        "{meter};2024-03-{day} {hour}:15:00;2024-03-{day} {hour}:45:00;4;AZUL;30",
    ),
}


@pytest.mark.parametrize("city", LOGS)
def test_every_row_has_its_time_and_block(tmp_path, city):
    header, row = LOGS[city]
    made = [
        (day, hour, block) for day in (18, 19, 20) for hour in range(10, 16) for block in (0, 1)
    ]
    lines = (
        row.format(
            n=n,
            day=day,
            hour=hour,
            **dict(zip(("address", "meter", "point"), PLACES[block], strict=True)),
        )
        for n, (day, hour, block) in enumerate(made)
    )
    records = read(tmp_path, "\n".join((header, *lines)))
    events = records.measures["paid" if city == "Madrid" else "ticketed"].events
    assert written(events.start) == [f"2024-03-{day} {hour}:15" for day, hour, _ in made]
    assert events.block.tolist() == [block for *_, block in made]
    assert records.logs[0].doubts == ()
    assert city == "Madrid" or set(records.tickets.fine) == {30}
