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

# Words in the names of columns that tell places apart, whose numbers are IDs.
place_words: [site, siteid, centre, center, assessmentcentre, scanner, scannerid, batch, plate]

# Spellings of one level. A group holds where a column has no other level.
level_synonyms:
  - {m: m, male: m, man: m, f: f, female: f, woman: f}
  - {"y": "y", "yes": "y", "true": "y", "n": "n", "no": "n", "false": "n"}
  - {l: l, left: l, r: r, right: r, a: a, ambidextrous: a}

# Measures that FreeSurfer has renamed between its versions, with their newest names.
renamed:
  leftthalamusproper: leftthalamus
  rightthalamusproper: rightthalamus
  corticalwhitemattervol: cerebralwhitemattervol
  lhcorticalwhitemattervol: lhcerebralwhitemattervol
  rhcorticalwhitemattervol: rhcerebralwhitemattervol
  intracranialvol: etiv
  estimatedtotalintracranialvol: etiv

# Measures of what is no cortical region: FreeSurfer's "unknown" and the corpus callosum's place on
# the surface. ADNI numbers them 64 and 123, and 22 and 81. This is a regular expression.
no_region: '(?i)ST(22|64|81|123)(TA|TS|SA|CV)(_.*)?|(ctx.)?[lr]h?[-_.](unknown|corpuscallosum|medial.?wall)([-_.].*)?'
