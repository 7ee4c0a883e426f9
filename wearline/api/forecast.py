"""Failure forecasts, and how they did in the past."""

from flows.backtest import backtest
from transforms.forecast.parts import forecast_parts

__all__ = ["backtest", "forecast_parts"]
