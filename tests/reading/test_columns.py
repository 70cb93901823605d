"""What a column means, from its header, its unit, its cells and its neighbours."""

from dataclasses import replace

import pytest

from pbsched import InputError, Job, Oven, Setup, Shift
from tests.reading.loading import questions, read


def job_of(table, **given):
    return replace(read(table, **given)[0].jobs[0], details={})


@pytest.mark.parametrize(
    "header",
    [
        "Job ID;Holding time [min];Promised ship date;Date received;Recipe code;Net mass (kg)",
        "AUFTRAGSNR.;GLUEHDAUER IN MINUTEN;LIEFERDATUM;WARENEINGANG;REZEPT-NR;GEWICHT (KG)",
        "N° commande;Durée de cuisson (min);Date de livraison;Date d'arrivée;Recette;Poids (kg)",
        "Pedido;Tiempo de proceso (minutos);Fecha de entrega;Fecha de llegada;Receta;Peso (kilos)",
        "工单号;保温时间/分钟;要求交货日期;到货日期;配方编号;重量（公斤）",
        "訂單編號;處理時間（分鐘）;交付期限;到達時間;配方;淨重(kg)",
        "Commessa;Durata (minuti);Data di consegna;Data di arrivo;Ricetta;Peso (chilogrammi)",
    ],
)
def test_the_usual_headers_in_several_languages(header):
    table = header + "\nA;90;2027-03-02;2027-03-01 06:00;Harden;700"
    instance, _ = read(table, capacity=1000)
    assert instance.jobs == (Job("A", 1.5, 48, size=700, release=6, family="Harden"),)


@pytest.mark.parametrize(
    ("table", "hours"),
    [
        ("job,Duration (Tage)\nA,2", 48),
        ("job,Dauer (T)\nA,2", 48),
        ("job,Durée (j)\nA,2", 48),
        ("job,Duur (seconden)\nA,1800", 0.5),
        ("job,Duration (мин)\nA,30", 0.5),
        ("job,Minutes needed\nA,30", 0.5),
        ("job,Duration (mm:ss)\nA,45:00", 0.75),
        ("job,Duration (hh:mm)\nA,45:00", 45),
        ("job,Duration (planned)\nA,2", 2),
        ("Job (j),Time (t)\nA,2", 2),
        ("job,Time (m)\nA,30", 0.5),
        ("job,p\nA,2 Stunden 30 Minuten", 2.5),
        ("Auftrag;Dauer\n;[Sekunden]\nA;7200", 2),
        ("job,Length (cm),Czas (minuty)\nA,80,30", 0.5),
        ("job,Length,Bake (hrs)\nA,80,2", 2),
        ("job,Time,Duration\nA,2027-03-01 08:00,2", 2),
    ],
)
def test_the_base_time_and_its_unit(table, hours):
    assert job_of(table) == Job("A", hours)


def test_a_remark_or_a_letter_in_brackets_is_no_unit():
    assert job_of("job,Time (p_j),Due (d_j),Release (earliest)\nA,1,4,2") == Job(
        "A", 1, 4, release=2
    )


def test_a_number_among_numbers_is_no_date():
    assert read("p,d\n1,5\n1,9\n1,20270301", origin=None)[0].jobs[2].due == 20270301


def test_a_length_in_space_is_no_time():
    with pytest.raises(InputError, match="no base time column"):
        read("job,Length (feet)\nA,3")


def test_a_unit_that_is_not_understood_stops_until_it_is_given():
    for header in ("Dauer (Schichten)", "Duration (months)"):
        with pytest.raises(InputError, match=r"not understood.*--column-unit"):
            read(f"job,{header}\nA,2")
        assert job_of(f"job,{header}\nA,2", column_unit={header: "8 h"}) == Job("A", 16)
    with pytest.raises(InputError, match="'ells' is not a unit"):
        read(column_unit={"p": "ells"})
    with pytest.raises(InputError, match="no table has a column 'q'"):
        read(column_unit={"q": "min"})


def test_masses_are_sizes_and_share_one_unit():
    instance, _ = read(
        "job,p,Weight,Priority\nA,1,700 kg,2\nB,1,0.5 t,3", ovens="Oven,Capacity (t)\nNorth,1.2"
    )
    assert [(job.size, job.weight) for job in instance.jobs] == [(700, 2), (500, 3)]
    assert instance.ovens == (Oven("North", 1200),)


def test_the_least_time_beside_the_most_is_not_in_minutes():
    assert job_of("job,Time (min),Time (max)\nA,2,3") == Job("A", 2, max_time=3)


def test_remarks_are_details_and_raise_no_question():
    table = "job,p,Customer,Customer no.,Part,Colour\nA,1,Mars 3,80012,12-345-6,red\nB,1,X,8,Y,blue"
    instance, said = read(table)
    assert (instance.jobs[0].due, len(instance.jobs[0].details), questions(said)) == (None, 4, [])


def test_a_family_is_one_in_all_its_spellings_unless_case_is_to_count():
    table, setups = "job,p,Rezept\nA,1,Weich glühen\nB,1,ＷEICH  GLÜHEN.", "to,time\nweich glühen,1"
    instance, _ = read(table, setups=setups)
    assert {job.family for job in instance.jobs} == {"Weich glühen"}
    assert instance.setups == (Setup("Weich glühen", 1),)
    assert len({job.family for job in read(table, match_case=True)[0].jobs}) == 2


def test_our_own_export_is_read_as_written():
    table = "job,batch,start,completion,base_time,due,weight,family\n"
    instance, said = read(table + "A,1,0,1,1,20270301,700,x\nB,2,1,2,1,,700,X", capacity=5)
    assert instance.jobs == (
        Job("A", 1, 20270301, 700, family="x"),
        Job("B", 1, None, 700, family="X"),
    )
    assert said == []


@pytest.mark.parametrize(
    "table",
    [
        "Wochentage;Von;Bis\nMo-Fr;6 Uhr;14:30",
        "Jours;Début;Fin\nlundi au vendredi;6h;14h30",
        "Días;Desde;Hasta\nlun.-vie.;6:00 a. m.;2:30 p. m.",
        "星期;开始;结束\n周一至周五;上午6:00;下午2:30",
    ],
)
def test_opening_hours_in_several_languages(table):
    assert read(hours=table)[0].hours == (Shift("Mon-Fri", "06:00", "14:30"),)
