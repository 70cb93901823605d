"""The names that people give to columns."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from pbsched.cells.units import UNIT_SECONDS
from pbsched.model.fields import INTERVAL, JOB, TABLES, Field, Fields
from pbsched.model.numbers import exact

# By kind of table, the fields that its columns may hold. Only files have a length or a batch.
COLUMNS: dict[str, Fields] = {kind: dict(table) for kind, (_, table) in TABLES.items()}
COLUMNS["forbidden"]["length"] = Field("length", exact)
COLUMNS["plan"] = {"name": JOB["name"], "batch": Field("number", exact), "oven": INTERVAL["oven"]}

# For each kind of table, each field's names, the surest first. Case, spaces, punctuation and a
# plural s do not count. English, then textbook, then other languages.
_OVEN = """oven ovenname ovenid ovenno furnace furnacename furnaceid furnaceno kiln autoclave
    machine machinename machineid machineno equipment resource 炉 炉号 设备 机器 ofen maschine"""
_NAMES = {
    "jobs": {
        "name": """name jobname job jobid jobno jobnumber jobnr task taskname taskid order
            orderid orderno ordernumber workorder lot lotid lotno lotnumber part partno
            partnumber item id product no nr number j i 工件 工件名 工件名称 工件号 工件编号
            作业 作业名称 任务 任务名称 名称 订单 订单号 批号 编号 序号 auftrag""",
        "base_time": """basetime baseprocessingtime basicprocessingtime basictime
            normalprocessingtime a aj ai processingtime processtime proctime processing proc
            ptime pt p pj pi duration dur runtime cycletime oventime baketime bakingtime
            curetime curingtime burnintime heatingtime soaktime soak base time hour minute length t
            tj ti 基本加工时间 基础加工时间 基本时间 加工时间 处理时间 加工时长 工时 时长 时间
            加工時間 bearbeitungszeit dauer""",
        "due": """due duedate duetime dueby dueon dd d dj di deadline deliverydate deliverytime
            delivery promiseddate requireddate needby dueat 交货期 交期 工期 交货时间 交货日期
            交付日期 截止时间 截止日期 截止期 到期时间 到期日 交貨期 termin liefertermin fällig""",
        "weight": """weight jobweight wt wgt w wj wi tardinessweight importance penalty
            tardinesspenalty priority prio 权重 权 权值 权系数 惩罚 优先级 權重 gewicht""",
        "firm": "firm firmdue firmduedate mustbeontime hard harddeadline 必须按期 必须准时",
        "size": "size jobsize s sj si volume space load kg 尺寸 大小 体积 工件尺寸 größe",
        "release": """release releasedate releasetime r rj ri rel ready readytime readydate
            arrival arrivaltime arrivaldate available availablefrom earlieststart releaseat
            释放时间 到达时间 就绪时间 释放期""",
        "family": "family familie jobfamily fam recipe group 族 工件族 类别 配方",
        "max_time": """maxtime longesttime maximumtime maxbasetime maxprocessingtime maxduration
            maximumduration maxbaketime maxcuretime maxsoaktime maxsoak 最长时间 最长加工时间""",
        "ovens": "ovens allowedoven eligibleoven allowedmachine eligiblemachine " + _OVEN,
    },
    "forbidden": {
        "start": """start from begin starttime startdate begintime beginning intervalstart h1
            startat 开始 开始时间 起始 起始时间 起点 von beginn""",
        "end": """end to until finish stop endtime enddate finishtime intervalend h2 endat 结束
            结束时间 终止 终止时间 终点 bis ende""",
        "length": "length duration dur 时长 持续时间 dauer",
        "label": (
            "label reason name description activity what note comment 原因 名称 说明 备注 grund"
        ),
        "every": "every repeatevery repeatsevery period 每隔 周期",
        "times": "times repeats repetitions occurrences count 次数 重复次数",
        "kind": "kind kindofinterval intervalkind intervaltype",
        "oven": _OVEN,
    },
    "hours": {
        "days": """days day weekday dayofweek dayoftheweek daysofweek workday working week 星期
            工作日 wochentag wochentage tag tage""",
        "from": """from start starttime begin shiftstart open openfrom opensat opening openingtime
            开始 开始时间 von beginn""",
        "to": """to end endtime until finish shiftend close openuntil closesat closing closingtime
            结束 结束时间 bis ende""",
        "oven": _OVEN,
    },
    "ovens": {
        "name": f"name {_OVEN} id 名称",
        "capacity": "capacity maxcapacity maxload maximumload loadlimit maxweight 容量 kapazität",
        "running_cost": """runningcost runningcostper operatingcost operatingcostper energycost
            energycostper costper cost 运行成本 betriebskosten""",
        "start": "start freefrom freeat availablefrom readyat 开始时间",
        "family": "family lastfamily currentfamily initialfamily lastrecipe currentrecipe",
    },
    "setups": {
        "from": "from fromfamily fromrecipe previous previousfamily previousrecipe 从 von",
        "to": "to tofamily torecipe next nextfamily nextrecipe family recipe 到 nach",
        "time": """time setuptime changeovertime setup changeover duration length hour minute min
            换型时间 准备时间 时间 rüstzeit dauer""",
        "cost": "cost setupcost changeovercost 换型成本 成本 rüstkosten kosten",
    },
    "plan": {
        "name": "",
        "batch": "batch batche batchno batchnumber batchid 批 批次",
        "oven": _OVEN,
    },
}
_NAMES["plan"]["name"] = _NAMES["jobs"]["name"]
for _kind, (_, _fields) in TABLES.items():  # A field's own name needs no entry above.
    _NAMES[_kind] = {name: name.replace("_", "") for name in _fields} | _NAMES.get(_kind, {})
FIELDS = {kind: list(names) for kind, names in _NAMES.items()}
_RANKS = {
    kind: {word: (rank, f) for f, words in names.items() for rank, word in enumerate(words.split())}
    for kind, names in _NAMES.items()
}

_BRACKETS = re.compile(r"[(\[【](.*?)[)\]】]")
_TOTAL = re.compile(
    r"(?i)(grand |sub-? ?)?(totals?|sum|summe|gesamt|σ|∑|合计|总计|小计|总和)\s*[:：]?"
)


def words(field: str) -> str:
    """A field as people say it."""
    return field.replace("_", " ")


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


@lru_cache(maxsize=4096)
def _readings(header: str) -> tuple[tuple[str, ...], Fraction | None]:
    """The keys that a header may stand for, and the seconds in the unit that it names."""
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])).lower()
    aside = _BRACKETS.findall(text)
    parts = re.findall(r"[^\W_]+", _BRACKETS.sub(" ", text))
    named = [word for part in aside for word in re.findall(r"[^\W_]+", part)]
    unit = next((word for word in named if word in UNIT_SECONDS), None)
    if parts and parts[-1] in UNIT_SECONDS and (len(parts[-1]) > 1 or parts[-1] == "h"):
        if "".join(parts) != "dueday":
            unit = parts[-1]
        if len(parts) > 1:
            parts = parts[: -2 if parts[-2] == "in" else -1]
    keys = ["".join(parts), *("".join(re.findall(r"[^\W_]+", part)) for part in aside if not unit)]
    keys.append(re.sub(r"(?<=\w\w)[apdwrs][ij]$", "", keys[0]))  # "Processing time p_j"
    keys += [key[:-1] for key in keys if len(key) > 2 and key.endswith("s")]
    return tuple(keys), UNIT_SECONDS.get(unit or "")


def unit_of(header: str) -> Fraction | None:
    return _readings(header)[1]


def field_of(kind: str, header: object) -> tuple[int, str] | None:
    """The field that a header names, after how far down that field's list the name stands."""
    if not isinstance(header, str) or not header:
        return None
    return next((_RANKS[kind][key] for key in _readings(header)[0] if key in _RANKS[kind]), None)


def match(kind: str, headers: Sequence[object]) -> dict[str, int]:
    """The column for each field. Where two fit, the surer name wins, and then the first."""
    found = [(*hit, k) for k, header in enumerate(headers) if (hit := field_of(kind, header))]
    return {field: column for _, field, column in sorted(found, reverse=True)}


def recognised(cells: Iterable[object]) -> int:
    """How many fields, of the kind that fits best, these cells name."""
    headers = list(cells)[:500]
    return max(len(match(kind, headers)) for kind in _RANKS)
