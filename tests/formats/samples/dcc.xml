<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
<administrativeData><coreData><uniqueIdentifier>007</uniqueIdentifier></coreData></administrativeData>
<measurementResults><measurementResult><results><result><data>
<quantity><name><content>Длина</content></name>
  <si:real><si:value>10.05</si:value><si:unit>\milli\metre</si:unit></si:real></quantity>
<quantity><name><content>Bore</content></name>
  <si:real><si:value>20.25</si:value><si:unit>\milli\metre</si:unit></si:real></quantity>
</data></result></results></measurementResult></measurementResults>
</digitalCalibrationCertificate>
