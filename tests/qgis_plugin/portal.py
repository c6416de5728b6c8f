"""A city's portal on loopback, with one layer of tickets as ArcGIS REST, WFS and OGC features."""

import json
import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

COUNT, PAGE = 250, 100
ISSUED = datetime(2024, 7, 1, 14, 30, tzinfo=UTC)
ROWS = [{"id": n, "rate": 1 + n % 2, "x": -88.2 + n / 1e5, "y": 40.1} for n in range(1, COUNT + 1)]
BOX = (-88.3, 40.0, -88.1, 40.2)
_WFS = 'xmlns:wfs="http://www.opengis.net/wfs/2.0" xmlns:gml="http://www.opengis.net/gml/3.2"'
_CAPABILITIES = f"""<wfs:WFS_Capabilities version="2.0.0" {_WFS}
 xmlns:ows="http://www.opengis.net/ows/1.1"><ows:OperationsMetadata>
<ows:Operation name="GetFeature"><ows:Constraint name="CountDefault"><ows:NoValues/>
<ows:DefaultValue>{PAGE}</ows:DefaultValue></ows:Constraint></ows:Operation>
<ows:Constraint name="ImplementsResultPaging"><ows:NoValues/>
<ows:DefaultValue>PAGES</ows:DefaultValue></ows:Constraint></ows:OperationsMetadata>
<FeatureTypeList><FeatureType><Name>city:tickets</Name>
<DefaultCRS>urn:ogc:def:crs:EPSG::4326</DefaultCRS><ows:WGS84BoundingBox>
<ows:LowerCorner>-88.3 40.0</ows:LowerCorner><ows:UpperCorner>-88.1 40.2</ows:UpperCorner>
</ows:WGS84BoundingBox></FeatureType></FeatureTypeList></wfs:WFS_Capabilities>"""
_SCHEMA = """<xsd:schema xmlns:city="city" xmlns:gml="http://www.opengis.net/gml/3.2"
 xmlns:xsd="http://www.w3.org/2001/XMLSchema" targetNamespace="city">
<xsd:complexType name="ticketsType"><xsd:complexContent>
<xsd:extension base="gml:AbstractFeatureType"><xsd:sequence>
<xsd:element name="rate" type="xsd:int"/><xsd:element name="issued" type="xsd:dateTime"/>
<xsd:element name="shape" type="gml:PointPropertyType"/>
</xsd:sequence></xsd:extension></xsd:complexContent></xsd:complexType>
<xsd:element name="tickets" substitutionGroup="gml:AbstractFeature" type="city:ticketsType"/>
</xsd:schema>"""


class Portal(ThreadingHTTPServer):
    fault = None
    """With "fails", only the first page is served. With "capped", WFS offers no further page."""

    def layer(self, provider):
        """The source of the layer, for this provider of QGIS."""
        root = f"http://127.0.0.1:{self.server_port}"
        return {
            "arcgisfeatureserver": f"crs='EPSG:4326' url='{root}/arcgis/FeatureServer/0'",
            "WFS": f"url='{root}/wfs' typename='city:tickets' version='2.0.0'",
            "OAPIF": f"url='{root}/ogc' typename='tickets'",
        }[provider]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        query = {name.lower(): value for name, value in parse_qsl(address.query)}
        answer = getattr(self, address.path.split("/")[1])(address.path, query)
        self.send_response(500 if answer is None else 200)
        self.end_headers()
        self.wfile.write((answer if isinstance(answer, str) else json.dumps(answer)).encode())

    def log_message(self, *_):
        pass

    def page(self, start, size):
        is_lost = start >= PAGE and self.server.fault == "fails"
        return None if is_lost else ROWS[start : start + min(size, PAGE)]

    def arcgis(self, path, query):
        wgs84 = {"spatialReference": {"wkid": 4326}}
        rates = [{"code": 1, "name": "$0.50"}, {"code": 2, "name": "$1.25"}]
        domain = {"type": "codedValue", "name": "Rates", "codedValues": rates}
        fields = [
            {"name": "OBJECTID", "type": "esriFieldTypeOID"},
            {"name": "rate", "type": "esriFieldTypeInteger", "domain": domain},
            {"name": "issued", "type": "esriFieldTypeDate"},
        ]
        about = {"geometryType": "esriGeometryPoint", "fields": fields, **wgs84}
        if not path.endswith("/query"):
            extent = dict(zip(("xmin", "ymin", "xmax", "ymax"), BOX, strict=True)) | wgs84
            return about | {"name": "Tickets", "capabilities": "Query", "extent": extent}
        if query.get("returnidsonly") == "true":
            return {"objectIdFieldName": "OBJECTID", "objectIds": [row["id"] for row in ROWS]}
        ids = query["objectids"].split(",")
        if (rows := self.page(int(ids[0]) - 1, len(ids))) is None:
            return None
        issued = 1000 * int(ISSUED.timestamp())
        features = [
            {
                "attributes": {"OBJECTID": row["id"], "rate": row["rate"], "issued": issued},
                "geometry": {"x": row["x"], "y": row["y"]},
            }
            for row in rows
        ]
        return about | {"features": features}

    def wfs(self, _, query):
        if query["request"] == "GetCapabilities":
            return _CAPABILITIES.replace("PAGES", str(self.server.fault != "capped").upper())
        if query["request"] == "DescribeFeatureType":
            return _SCHEMA
        size = 0 if query.get("resulttype") == "hits" else int(query.get("count", PAGE))
        if (rows := self.page(int(query.get("startindex", 0)), size)) is None:
            return None
        members = "".join(
            f'<wfs:member><city:tickets gml:id="t.{row["id"]}"><city:rate>{row["rate"]}</city:rate>'
            f"<city:issued>{ISSUED:%Y-%m-%dT%H:%M:%SZ}</city:issued><city:shape>"
            f'<gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>{row["y"]} {row["x"]}'
            "</gml:pos></gml:Point></city:shape></city:tickets></wfs:member>"
            for row in rows
        )
        return (
            f'<wfs:FeatureCollection {_WFS} xmlns:city="city" numberMatched="{COUNT}" '
            f'numberReturned="{len(rows)}">{members}</wfs:FeatureCollection>'
        )

    def ogc(self, path, query):
        root = f"http://127.0.0.1:{self.server.server_port}/ogc"
        if path.endswith("/tickets"):
            return {"id": "tickets", "extent": {"spatial": {"bbox": [BOX]}}}
        if not path.endswith("/items"):
            links = {"service-desc": "api", "data": "collections"}
            return {"links": [{"rel": r, "href": f"{root}/{to}"} for r, to in links.items()]}
        start = int(query.get("offset", 0))
        if (rows := self.page(start, int(query.get("limit", PAGE)))) is None:
            return None
        features = [
            {
                "type": "Feature",
                "id": f"t.{row['id']}",
                "properties": {"rate": row["rate"], "issued": f"{ISSUED:%Y-%m-%dT%H:%M:%SZ}"},
                "geometry": {"type": "Point", "coordinates": [row["x"], row["y"]]},
            }
            for row in rows
        ]
        rest = f"{root}/collections/tickets/items?offset={start + len(rows)}"
        links = [{"rel": "next", "href": rest, "type": "application/geo+json"}]
        return {
            "type": "FeatureCollection",
            "numberMatched": COUNT,
            "features": features,
            "links": links if start + len(rows) < COUNT else [],
        }


@contextmanager
def serving():
    with Portal(("127.0.0.1", 0), _Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()
