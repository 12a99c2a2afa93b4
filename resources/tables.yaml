# What the reader of tables knows of the field's habits. Names are in lower case, without punctuation.

# Numbers that cohorts and tools write for "missing", "refused" or "not known".
missing_codes: [
  -1, -3, -4, -7, -8, -9, -10, -77, -88, -99, -121, -555, -666, -777, -818, -888, -999, -9999, -99999,
  99, 555, 666, 777, 888, 997, 998, 999, 7777, 8888, 9998, 9999, 99999, 999999,
]

# Names of columns of sample IDs. The first rank that a table has decides.
id_names:
  - [iid]
  - [sample, sampleid, participant, participantid, subject, subjectid, subjid, eid]
  - [ptid, subjectkey, id2]
  - [rid, srcsubjectid, individual, individualid]
  - [id]

# Other columns that number people, scans or rows, and are no measurement.
label_names: [
  feid, participanteid, subid, fileid, scanid, imageid, imageuid, loniuid, recordid, guid, mrn,
  index, unnamed0,
]

# Columns that tell a person's rows apart, for the message about repeat visits.
visit_names: [viscode2, viscode, eventname, sessionid, session, visit, timepoint, wave]

# Columns whose whole numbers are probably levels.
level_names: [
  site, siteid, centre, center, assessmentcentre, scanner, scannerid, batch, plate, race, ethnicity,
]
