"""Made-up rows under the sorts of header that cities publish."""

import pytest

from parkgeo.sources.records.files import peek
from parkgeo.sources.records.kinds import recognise

LOGS = [
    (
        "DeviceId,ArrivalTime,DepartureTime,DurationSeconds,StreetMarker,Sign,In Violation,"
        "Vehicle Present\n"
        "17,03/14/2017 07:30:00 AM,03/14/2017 08:30:00 AM,3600,12E,1P MTR,False,True",
        "stays",
        {"start": "ArrivalTime", "end": "DepartureTime", "flag": "In Violation", "limit": "Sign"},
    ),
    (
        "TRANSMISSION_DATETIME,POST_ID,STREET_BLOCK,PAYMENT_TYPE,SESSION_START_DT,SESSION_END_DT,"
        "METER_EVENT_TYPE,GROSS_PAID_AMT\n1_2_3,5-1,OAK ST 100,CASH,2023/05/01 09:00:00 AM,"
        "2023/05/01 10:00:00 AM,NS,2.5",
        "transactions",
        {"start": "SESSION_START_DT", "end": "SESSION_END_DT", "amount": "GROSS_PAID_AMT"},
    ),
    (
        "uuid,meter_type,pole_id,trans_amt,pay_method,date_trans_start,date_meter_expire\n"
        "a1,SS,G-503,125,CASH,2023-01-02 08:00:14,2023-01-02 09:00:14",
        "transactions",
        {"start": "date_trans_start", "end": "date_meter_expire"},
    ),
    (
        "Summons Number,Plate ID,Issue Date,Violation Code,Vehicle Expiration Date,Violation Time,"
        "Time First Observed,Violation County,From Hours In Effect,To Hours In Effect,Meter Number,"
        "Violation Description\n"
        "1,X,06/14/2019,37,20200101,0143P,1100A,NY,0900A,0700P,1-2,Expired Meter",
        "citations",
        {"date": "Issue Date", "start": "Violation Time", "offence": "Violation Description"},
    ),
    (
        "OccupancyDateTime,PaidOccupancy,BlockfaceName,SourceElementKey,ParkingTimeLimitCategory,"
        "ParkingSpaceCount\n03/14/2022 09:01:00 AM,3,OAK ST,1013,120,8",
        "counts",
        {"start": "OccupancyDateTime", "share": "PaidOccupancy", "spaces": "ParkingSpaceCount"},
    ),
    (
        "SpaceID,EventTime_Local,EventTime_UTC,OccupancyState\n"
        "C1,5/14/2023 9:00:00 AM,5/14/2023 4:00:00 PM,OCCUPIED",
        "stays",
        {"start": "EventTime_Local", "event": "OccupancyState"},
    ),
    (
        "meter,purchased_time,date,expiry_time,amount\nM1,09:14,2023-05-14,10:14,2",
        "transactions",
        {"start": "purchased_time", "end": "expiry_time"},
    ),
    (
        "bay,start,end,time_limit_minutes,overstay_minutes\n"
        "B1,2023-05-14 09:00,2023-05-14 10:30,60,30",
        "overstays",
        {"start": "start", "end": "end", "overstay": "overstay_minutes"},
    ),
]


@pytest.mark.parametrize(("text", "kind", "roles"), LOGS)
def test_the_kind_and_the_roles_are_found(tmp_path, text, kind, roles):
    (path := tmp_path / "export.csv").write_text(text)
    layout = recognise(peek(path).top, {}, path.name)
    assert (layout.kind, {role: layout.columns.get(role) for role in roles}) == (kind, roles)
