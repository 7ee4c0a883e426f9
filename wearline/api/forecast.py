"""Failure forecasts, and how they did in the past."""

from wearline.flows.backtesting.on_request import backtest
from wearline.transforms.forecast.parts import forecast_parts

__all__ = ["backtest", "forecast_parts"]
