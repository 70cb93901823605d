"""The words in which an export says how far an order is."""

from pbsched.cells.languages import folded, spellings

STATUSES = "waiting", "running", "finished", "cancelled", "held"
WAITING, RUNNING, FINISHED, CANCELLED, HELD = STATUSES
GONE = FINISHED, CANCELLED
# Case, accents, spaces and punctuation do not count. A word that systems use in two senses, such
# as "active", is left out, so that it is asked about.
_WORDS = {
    WAITING: """waiting draft confirmed proposed entwurf bestätigt brouillon borrador
        open new planned scheduled released queued pending ready created todo
        notstarted firmplanned offen neu geplant eingeplant freigegeben wartend wartet enattente
        ouvert planifié pendiente abierto planificado inattesa aperto 等待 未开始 待生产 已计划""",
    RUNNING: """running started inprogress inprocess inproduction inoven infurnace intheoven
        inthefurnace inwork wip processing loaded läuft laufend inarbeit inbearbeitung begonnen
        gestartet imofen encours encurso enproceso incorso 进行中 生产中 加工中 已开工""",
    FINISHED: """finished done complete completed closed ended shipped delivered fertig erledigt
        abgeschlossen beendet geliefert terminé terminée fini clôturé terminado terminada
        finalizado rückgemeldet completado cerrado completato finito 完成 已完成 已完工""",
    HELD: """held hold onhold blocked suspended gesperrt angehalten zurückgestellt bloqué suspendu
        bloqueado retenido bloccato sospeso 暂停 冻结""",
    CANCELLED: """cancelled canceled void voided deleted storniert abgebrochen annulé annulée
        cancelado cancelada anulado annullato 取消 已取消""",
}
_STATUS_OF = {word: status for status, words in _WORDS.items() for word in spellings(words)}


def status_of(text: str) -> str | None:
    """Return one of the `STATUSES`, nothing for an empty cell, and None for an unknown word."""
    return text and _STATUS_OF.get("".join(filter(str.isalnum, folded(text))))
