05-Mar-2026 09:30                      Example hub                       Page  1
(mm)          ACTUAL   NOMINAL    LO-TOL    HI-TOL DEVIATION GRAPHIC       ERROR
#Serial: 007
Длина          10.05     10.00     -0.10     +0.10
Bore           20.25     20.00     -0.10     +0.10
Duration 1 mins 2 secs                                             End of Report
