select * from computed.notes order by severity desc, rowid
