<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">
<eventParameters publicID="smi:test/catalogue">
<event publicID="smi:test/event/xx1">
  <preferredOriginID>smi:test/o2</preferredOriginID>
  <preferredMagnitudeID>smi:test/m2</preferredMagnitudeID>
  <type>earthquake</type>
  <description><text>Cañón del Diablo</text></description>
  <origin publicID="smi:test/o1">
    <time><value>2020-08-17T15:30:31Z</value></time>
    <latitude><value>31.4</value></latitude><longitude><value>-115.5</value></longitude>
  </origin>
  <origin publicID="smi:test/o2">
    <time><value>2020-08-17T15:30:33.3Z</value></time>
    <latitude><value>31.515</value></latitude><longitude><value>-115.655</value></longitude>
    <depth><value>7500</value><uncertainty>900</uncertainty></depth>
    <originUncertainty><horizontalUncertainty>500</horizontalUncertainty></originUncertainty>
    <arrival publicID="smi:test/r1"><pickID>smi:test/p1</pickID><phase>P</phase></arrival>
    <arrival publicID="smi:test/r2"><pickID>smi:test/p2</pickID><phase>S</phase><timeWeight>0.5</timeWeight></arrival>
  </origin>
  <magnitude publicID="smi:test/m1"><mag><value>4.9</value></mag><type>Md</type></magnitude>
  <magnitude publicID="smi:test/m2"><mag><value>5.1</value></mag><type>ML</type></magnitude>
  <focalMechanism publicID="smi:test/f1"><nodalPlanes><nodalPlane1>
    <strike><value>209</value></strike><dip><value>87</value></dip><rake><value>-11</value></rake>
  </nodalPlane1></nodalPlanes></focalMechanism>
  <pick publicID="smi:test/p1"><time><value>2020-08-17T15:30:43.12Z</value></time>
    <waveformID networkCode="BC" stationCode="CHX" channelCode="HHZ"/><polarity>positive</polarity></pick>
  <pick publicID="smi:test/p2"><time><value>2020-08-17T15:30:50.31Z</value></time>
    <waveformID networkCode="BC" stationCode="CHX" channelCode="HHN"/></pick>
  <pick publicID="smi:test/p3"><time><value>2020-08-17T15:30:42.5Z</value></time>
    <waveformID networkCode="BC" stationCode="RDX"/><phaseHint>Pn</phaseHint></pick>
  <amplitude publicID="smi:test/a1"><genericAmplitude><value>8.1235e-6</value></genericAmplitude>
    <type>AML</type><unit>m</unit><period><value>0.42</value></period><pickID>smi:test/p2</pickID></amplitude>
  <amplitude publicID="smi:test/a2"><genericAmplitude><value>120</value></genericAmplitude>
    <type>END</type><unit>s</unit><pickID>smi:test/p1</pickID></amplitude>
</event>
</eventParameters>
</q:quakeml>
