"""The words that people put in headers. Case, accents, spaces, punctuation and a plural s do not
count. Each list has English, then the textbook's letters, then other languages.
"""

_OVEN = """oven ovenname ovenid ovenno furnace furnacename furnaceid furnaceno kiln autoclave
    machine machinename machineid machineno equipment resource 炉 炉号 设备 机器 ofen maschine
    anlage four équipement ressource horno máquina equipo recurso forno macchina 机台"""
_START = "von beginn anfang ab début desde inicio comienzo inizio 从"
_END = "bis ende fin jusqua hasta final fine fim 至 到"
_DURATION = "dauer durée duración durata duração duur"
_BATCH = "batch batche batchno batchnumber batchid 批 批次"
_JOB = """name jobname job jobid jobno jobnumber jobnr task taskname taskid order orderid orderno
    ordernumber workorder lot lotid lotno lotnumber part partno partnumber item id product no nr
    number j i 工件 工件名 工件名称 工件号 工件编号 作业 作业名称 任务 任务名称 名称 订单 订单号
    批号 编号 序号 auftrag 工单 commande ordre of tâche nom pedido orden trabajo tarea nombre lote
    los teil artikel pièce article pieza artículo ordine commessa"""

_STEP = """step stepno operation operationno op opno sequence seq arbeitsgang vorgang avo étape paso
    operación fase 工序"""
_OF_A_STEP = {
    "min_wait": "minwait leastwait minimumwait minwaittime minlag mindestwartezeit 最短等待",
    "max_wait": """maxwait longestwait maximumwait maxwaittime maxlag maxdelay within startwithin
        maxwartezeit 最长等待""",
    "oven_times": "timesbyoven",
}

# Whole headers. For each kind of table, each field's names, the surest first.
WHOLE = {
    "jobs": {
        "name": _JOB,
        "base_time": f"""basetime baseprocessingtime basicprocessingtime basictime
            normalprocessingtime a aj ai processingtime processtime proctime processing proc
            ptime pt p pj pi duration dur runtime cycletime oventime baketime bakingtime
            curetime curingtime burnintime heatingtime soaktime soak base time hour minute length t
            tj ti 基本加工时间 基础加工时间 基本时间 加工时间 处理时间 加工时长 工时 时长 时间
            bearbeitungszeit {_DURATION} zeit temps tiempo tempo""",
        "due": """due duedate duetime dueby dueon dd d dj di deadline deliverydate deliverytime
            delivery promiseddate requireddate needby dueat 交货期 交期 工期 交货时间 交货日期
            交付日期 截止时间 截止日期 截止期 到期时间 到期日 termin liefertermin fällig frist
            échéance délai vencimiento entrega plazo scadenza consegna""",
        "weight": """weight jobweight wt wgt w wj wi tardinessweight importance penalty
            tardinesspenalty priority prio 权重 权 权值 权系数 惩罚 优先级 gewicht gewichtung
            priorität wichtigkeit priorité pondération pénalité poids prioridad importancia
            ponderación peso priorità""",
        "firm": "firm firmdue firmduedate mustbeontime hard harddeadline 必须按期 必须准时",
        "size": """size jobsize s sj si volume load kg 尺寸 大小 体积 工件尺寸 größe mass
            masse masa 重量 volumen taille tamaño""",
        "release": """release releasedate releasetime r rj ri rel ready readytime readydate
            arrival arrivaltime arrivaldate available availablefrom earlieststart releaseat
            释放时间 到达时间 就绪时间 释放期 freigabe ankunft arrivée llegada""",
        "family": """family familie jobfamily fam recipe group 族 工件族 类别 配方 rezept rezeptur
            famille recette familia receta famiglia ricetta""",
        "max_time": """maxtime longesttime maximumtime maxbasetime maxprocessingtime maxduration
            maximumduration maxbaketime maxcuretime maxsoaktime maxsoak 最长时间 最长加工时间""",
        "ovens": "ovens allowedoven eligibleoven allowedmachine eligiblemachine " + _OVEN,
        "order": "",  # A header alone never says so. `steps` looks at the cells.
        "after": "after follows predecessor previousstep vorgänger prédécesseur 前序",
        **_OF_A_STEP,
    },
    "recipes": {
        "recipe": """recipe recipename recipecode recipeid recipeno program programme route routing
            rezept recette receta ricetta 配方 name code""",
        "family": "family treatment process stepname operationname familie famille familia",
        "base_time": f"""basetime time duration processingtime cycletime soaktime hour minute 时间
            加工时间 zeit temps tiempo {_DURATION}""",
        "max_time": "maxtime longesttime maximumtime",
        "ovens": "ovens allowedoven " + _OVEN,
        "step": _STEP,
        **_OF_A_STEP,
    },
    "forbidden": {
        "start": f"""start from begin starttime startdate begintime beginning intervalstart h1
            startat 开始 开始时间 起始 起始时间 起点 {_START} de du""",
        "end": f"""end to until finish stop endtime enddate finishtime intervalend h2 endat 结束
            结束时间 终止 终止时间 终点 {_END} à au""",
        "length": f"length duration dur 时长 持续时间 {_DURATION}",
        "label": """label reason name nom nombre description activity what note comment 原因
            名称 说明 备注 grund subject summary title event holiday cause betreff feiertag
            bezeichnung motif raison objet férié jourférié motivo causa asunto festivo 主题 节日
            节假日""",
        "every": "every repeatevery repeatsevery period 每隔 周期 alle cada",
        "times": "times repeats repetitions occurrences count 次数 重复次数 wiederholungen veces",
        "kind": "kind kindofinterval intervalkind intervaltype",
        "oven": _OVEN,
    },
    "hours": {
        "days": """days day weekday dayofweek dayoftheweek daysofweek workday working week 星期
            工作日 wochentag wochentage tag tage jour jourdelasemaine día díadelasemana giorno
            giorni date datum fecha 日期""",
        "from": f"""from start starttime begin shiftstart open openfrom opensat opening openingtime
            开始 开始时间 {_START} de ouverture apertura""",
        "to": f"""to end endtime until finish shiftend close openuntil closesat closing closingtime
            结束 结束时间 {_END} à fermeture cierre""",
        "oven": _OVEN,
    },
    "ovens": {
        "name": f"name {_OVEN} id 名称 nom nombre",
        "capacity": """capacity maxcapacity maxload maximumload loadlimit maxweight 容量 kapazität
            capacité capacidad capacità""",
        "space_capacity": "spacecapacity space maxspace basket maxbasket basketcapacity körbe",
        "running_cost": """runningcost runningcostper operatingcost operatingcostper energycost
            energycostper costper cost hourlyrate hourlycost hourrate rateper 运行成本
            betriebskosten stundensatz maschinenstundensatz kostenpro coût coûthoraire tauxhoraire
            coste costo""",
        "start": "start freefrom freeat availablefrom readyat 开始时间",
        "family": "family lastfamily currentfamily initialfamily lastrecipe currentrecipe",
        "families": "families recipes rezepte familien recettes familles recetas familias",
    },
    "setups": {
        "from": "from fromfamily fromrecipe previous previousfamily previousrecipe 从 von de desde",
        "to": "to tofamily torecipe next nextfamily nextrecipe family recipe 到 nach vers hacia",
        "time": f"""time setuptime changeovertime setup changeover duration length hour minute min
            换型时间 准备时间 时间 rüstzeit {_DURATION} temps tiempo""",
        "cost": "cost setupcost changeovercost 换型成本 成本 rüstkosten kosten coût coste costo",
        "oven": _OVEN,
    },
    "locked": {
        "jobs": """jobs job jobname jobid jobno jobnumber order orderid orderno ordernumber
            workorder task lot lotid lotno 工件 作业 任务 订单 工单 auftrag aufträge commande pedido
            orden""",
        "start": f"""start starttime startdate started startedat begin began loadat loaded startat
            开始 开始时间 {_START}""",
        "oven": _OVEN,
        "end": f"end endtime enddate ended endedat finished unloaded 结束 结束时间 {_END}",
        "batch": _BATCH,
        "locked": "locked lock frozen fixed 锁定 gesperrt fixiert verrouillé bloqueado",
    },
    "progress": {
        "status": """status orderstatus jobstatus operationstatus state auftragsstatus statut état
            estado stato 状态 订单状态""",
        "line": """line lineno linenumber linenr orderline lineitem position pos posno posnr
            positionno itemno item zeile ligne poste línea posición riga 行号""",
        "step": _STEP,
        "ran_in": "ranin actualoven actualfurnace actualmachine istofen istanlage fourréel",
        "started": """started startedat actualstart actualstarttime actualstartdate startactual
            loadedat timein iststart istbeginn débutréel inicioreal 实际开始 实际开始时间""",
        "ended": """ended endedat actualend actualendtime actualenddate actualfinish endactual
            finishedat completedat unloadedat timeout istende finréelle finreal 实际结束
            实际结束时间""",
    },
    "plan": {
        "name": _JOB,
        "batch": _BATCH,
        "oven": _OVEN,
    },
}

# Words that headers are put together from, and that alone decide nothing.
GLUE = "of the for at by on in de d du des la le l à del el en der am ab di da do 的"
TIME = "time zeit uhrzeit temps heure tiempo hora tempo ora 时间 时刻"
DATE = "date datum fecha data day tag jour día dt 日期 日 期"
PLANNED = """job order lot part item work task auftrag commande pedido orden 订单 工件 作业 任务
    planned plan scheduled est estimated expected required requested confirmed target standard
    nominal soll geplant geplante geplanter prévu prévue previsto prevista estimado estimada 计划
    预计 要求 标准 所需"""
_ID = """id no nr n num number numéro nummer code código name nom nombre ref type typ 号 编号 名称
    代码"""
_WHEN = f"{DATE} {TIME} termin timestamp 期限 {PLANNED}"
_LENGTH = f"duration {_DURATION} 时长 用时 耗时"
# What an oven does. With a word or a unit of time, it is the base time.
TREATMENT = """process processing proc treatment cure curing bake baking soak soaking dwell hold
    holding heat heating cycle run burnin firing drying anneal annealing oven furnace bearbeitung
    prozess behandlung halte glüh brenn back härte lauf zyklus ofen traitement cuisson maintien
    opératoire proceso procesamiento tratamiento horneado curado cocción ciclo lavorazione 加工
    处理 热处理 保温 烘烤 固化 加热"""
_STOP = """downtime down stop outage maintenance shutdown closure stillstand wartung arrêt parada
    停机 维护 检修"""
_FAMILY = "family familie recipe rezept rezeptur famille recette familia receta 配方"
_GROUP = f"{_FAMILY} {_ID} product group item material article type class program rezepte gruppe"
_SETUP = "setup changeover change rüst umrüst réglage cambio preparación 换型"
# The words for the two ends of a span of time. Any other word may stand with both of them.
ENDS = (
    f"start starts starting begin begins beginning from 开始 {_START}",
    f"end ends ending finish finishing until till to 结束 {_END}",
)
_TIMED = f"{TIME} {TREATMENT} {PLANNED} total base"

# Headers that are put together: each field's own words, and those that may stand beside them.
PARTS = {
    "jobs": {
        "name": (
            """job order lot task wo item part auftrag teil commande ordre pedido orden lote 订单
            工单 工件 任务""",
            f"{_ID} work production sales fertigung fabrication fabricación trabajo 生产",
        ),
        "max_time": (
            "max maximum longest maximale máximo máxima höchst 最长 最大",
            f"{_LENGTH} {_TIMED} allowed",
        ),
        "base_time": (f"{_LENGTH} {TREATMENT}", _TIMED),
        "due": (
            """due deadline delivery deliver ship promise promised need needed liefer lieferung
            fällig fälligkeit endtermin échéance livraison limite entrega vencimiento consegna
            scadenza 交付 交货 截止 到期""",
            f"{_WHEN} latest customer kunden wunsch spätester souhaitée 最晚 最迟",
        ),
        "release": (
            """release released ready arrival arrive arrived available received receipt earliest
            freigabe ankunft eingang verfügbar frühester bereit arrivée disponible disponibilité
            réception llegada disponibilidad liberación recepción arrivo 到达 到货 释放 就绪
            最早""",
            f"{_WHEN} from start beginn material waren 开始",
        ),
        "family": (
            _FAMILY,
            f"{_ID} {PLANNED} {TREATMENT} product produkt produit producto 工艺",
        ),
        "size": ("size", f"{PLANNED} load"),
        "weight": (
            "penalty pénalité penalización strafe vertragsstrafe pönale 惩罚",
            "per pro par por late lateness tardiness delay cost rate hourly hour day order job",
        ),
        "ovens": (_OVEN, f"{_ID} allowed eligible"),
    },
    "forbidden": {
        "start": (
            f"start started begin from 开始 起始 {_START}",
            f"{_WHEN} {_STOP} event actual shift",
        ),
        "end": (
            f"end ended finish until to 结束 终止 {_END}",
            f"{_WHEN} {_STOP} event actual shift",
        ),
        "length": (f"{_LENGTH} downtime", f"{PLANNED} {_STOP} total"),
        "oven": (_OVEN, _ID),
    },
    "hours": {
        "from": (f"start begin 开始 {_START}", f"{TIME} shift schicht"),
        "to": (f"end 结束 {_END}", f"{TIME} shift schicht"),
        "oven": (_OVEN, _ID),
    },
    "locked": {
        "start": (f"start started begin 开始 {_START}", f"{_WHEN} actual batch"),
        "oven": (_OVEN, _ID),
    },
    "ovens": {
        "name": (_OVEN, _ID),
        "capacity": (WHOLE["ovens"]["capacity"], f"{_OVEN} max load job batch lot part weight"),
        "families": (
            """allowed eligible qualified supported permitted compatible erlaubte zulässige
            autorisée permitida 允许 可用""",
            _GROUP,
        ),
    },
    "setups": {
        "from": ("from previous prev von vorher desde 从", _GROUP),
        "to": ("to next nach vers hacia 到", _GROUP),
        "cost": ("cost kosten coût coste costo 成本", _SETUP),
        "time": (f"{TIME} {_LENGTH}", f"{_SETUP} {PLANNED}"),
    },
}

# What a header is about, if one of these words stands anywhere in it.
TOPICS = {
    "order": "order wo workorder auftrag commande ordre pedido orden ordine 订单 工单",
    "step": """step operation op opno sequence seq stage routing arbeitsgang vorgang schritt avo
        étape phase paso operación etapa fase 工序 工步 步骤""",
    "machine": f"""{_OVEN} workcenter workcentre workstation station line asset
        arbeitsplatz linie ligne línea 产线 工作中心""",
    "quantity": """quantity qty pieces pcs count units amount menge anzahl stück stückzahl stk
        quantité qté cantidad cant piezas unidades quantità quantidade aantal
        数量 件数""",
    "recipe": """recipe family program programme profile treatment process temperature temp alloy
        material grade rezept familie programm verfahren temperatur werkstoff behandlung recette
        famille traitement matière receta familia programa proceso tratamiento ricetta 配方 工艺
        温度 材料 材质 程序""",
    "space": """space basket rack tray pallet fixture area footprint korb körbe gestell fläche
        panier cesta cestello 料筐 托盘""",
    "weight": "weight wt wgt gewicht poids peso 重量 净重 毛重",
    "extent": """length width height depth diameter thickness l lj li länge breite höhe longueur
        largeur hauteur longitud largo ancho altura 长度 宽度 高度""",
    "date": f"{DATE} termin",
    "duration": f"{_LENGTH} time zeit temps tiempo 时间",
    "waiting": """setup changeover lead wait queue cool cooling transport late delay slack age rüst
        durchlauf warte réglage attente preparación espera 准备 等待 换型""",
    "due": "due deadline liefertermin fällig échéance livraison entrega vencimiento 交期 交付 交货",
    "status": "status state done statut état estado 状态",
    "repeat": """repeat recurrence recurring frequency rrule weekday wiederholung rhythmus fréquence
        répétition frecuencia repetición 重复 频率""",
    "stop": f"""{_STOP} reason cause holiday closed unavailable
        forbidden break breakdown failure fault repair grund störung feiertag ferien motif panne
        férié fermeture motivo causa avería festivo feriado 原因 故障 假 节日""",
    "break": """break pause meal lunch dinner rest closed off holiday mittagspause geschlossen frei
        déjeuner repos fermé descanso almuerzo cerrado pausa chiuso 休息 午休 关闭""",
    "holiday": "holiday feiertag férié festivo feriado unavailable nonworking 节日 节假日",
    "producing": "running production producing operating produktion betrieb läuft 运行 生产",
    "week": "week kw cw wk woche kalenderwoche lieferwoche semaine semana settimana",
    "enabled": "enabled active isactive valid aktiv gültig actif activé activo attivo 启用 有效",
    "disabled": """disabled inactive cancelled canceled deleted void deaktiviert inaktiv storniert
        gelöscht annulé inactif inactivo cancelado 禁用 取消""",
    "unit": "unit uom uofm um me einheit eh unité unidad unità 单位",
    "priority": "priority prio rank urgency priorität rang priorité prioridad priorità 优先级",
    "stock": """stock inventory onhand reorder warehouse bestand lager lagerbestand inventaire
        inventario existencias 库存""",
    "shift": "shift schicht équipe poste quart turno 班次 班别",
    "working": """available availability working open opening worked verfügbar arbeitszeit
        disponible ouverture travail laborable trabajo 可用 工作时间 上班""",
}
# A header of these words says who or what an order is for, or speaks of it in prose.
NOTES = """customer client buyer supplier vendor contact salesperson operator employee author user
    part item article product sku drawing description desc remark comment note memo text address
    phone email kunde kunden lieferant lieferanten teil teile artikel zeichnung bezeichnung
    benennung beschreibung bemerkung bemerkungen kommentar notiz hinweis fournisseur pièce
    désignation libellé remarque commentaire cliente proveedor pieza artículo descripción
    observación observaciones comentario nota articolo descrizione
    客户 零件 产品 图号 描述 备注 说明"""
# A header of these words only tells rows apart, as long as its cells do not repeat.
LABELS = """id no nr n num number numéro nummer code código name nom nombre ref reference serial key
    uuid index row pos barcode colour color 号 编号 名称 代码"""
_TABLES = "delivery invoice shift event stop downtime record entry"
BESIDE_NOTES = f"{LABELS} {PLANNED} short long kurz lang internal sales po {_TABLES} 1 2 3"
# In brackets, these words say nothing of the unit.
REMARKS = f"""{GLUE} {TIME} {DATE} {PLANNED} {TREATMENT} column row optional approx actual avg
    average mean total net gross local unit tu ze ut period tick slot decimal dezimal number numeric
    integer int float value new old max ca ist iso soft fixed normal basic calculated raw"""
RANKS = {
    1: "low niedrig gering basse bas faible baja bajo 低",
    2: "medium normal standard mittel moyenne moyen normale media medio 中 普通",
    3: "high hoch haute haut élevée alta alto 高",
    4: "urgent rush critical dringend eilig urgente 紧急 加急",
}
