<?xml version="1.0" encoding="UTF-8"?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2">
<Source>test</Source><Created>2021-01-01T00:00:00Z</Created>
<Network code="BC">
<Station code="CHX"><Latitude>31.472</Latitude><Longitude>-115.052</Longitude><Elevation>49</Elevation>
<Site><Name>El Chinero</Name></Site></Station>
<Station code="RDX"><Latitude>31.929</Latitude><Longitude>-115.949</Longitude><Elevation>1680</Elevation>
<Site><Name>Rancho Dawling</Name></Site></Station>
</Network>
</FDSNStationXML>
