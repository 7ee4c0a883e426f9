select * from computed.backtest_summary order by level desc
