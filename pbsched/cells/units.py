"""The names of units of time."""

from fractions import Fraction

UNIT_SECONDS = {
    word: Fraction(seconds)
    for seconds, words in {
        1: "s sec secs second seconds 秒",
        60: "m min mins minute minutes 分 分钟",
        3600: "h hr hrs hour hours std 时 小时",
        86400: "d day days 天",
        604800: "wk week weeks 周",
    }.items()
    for word in words.split()
}
