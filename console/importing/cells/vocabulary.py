"""What headers are called in English, German and French, and what cells say for "no value"."""

import re
import unicodedata
from typing import NamedTuple

from console.importing.cells.sheets import BadCell, text_of


class Meaning(NamedTuple):
    role: str
    rank: int  # Among the columns of one role, the lowest is taken.
    kind: str = ""  # What the word says of the kind of input.


LAST_RANK = 9  # Of a column whose header has no known word.

_STATISTIC, _VOLUME = Meaning("other", 1), Meaning("size", 1)
_WORDS = {
    Meaning("date", 0): (
        "date, dates, datum, trade date, trading date, exchange date, business date, price date, "
        "observation date, settlement date, settle date, effective date, ex date, exdate, "
        "ex dividend date, fixing date, handelstag, handelsdatum, kursdatum, stichtag, seance, "
        "date de cotation, date de seance, time period, trading day, tradedate"
    ),
    Meaning("date", 1): (
        "timestamp, time stamp, datetime, date time, day, as of, as of date, asof, tag, jour, "
        "zeitstempel, horodatage, dt"
    ),
    Meaning("date", 2): "time, zeit, uhrzeit, heure",
    Meaning("name", 0, "settlements"): (
        "contract, kontrakt, contrat, future, contract code, contract symbol, fut cur gen ticker"
    ),
    Meaning(
        "name", 0, "fx"
    ): "pair, currency pair, ccy pair, wahrungspaar, paire, paire de devises",
    Meaning("name", 0): "instrument, wertpapier, titre",
    Meaning("name", 1): "ticker, symbol, symbole, ric, security, series, serie, code, kurzel, etf",
    Meaning("name", 2): "name, nom, bezeichnung, libelle, root, market, markt, marche, product",
    Meaning("index", 0): "index, indice, index id, index name",
    Meaning("month", 0): (
        "contract month, month, delivery month, expiry month, expiry, expiration, maturity, "
        "delivery, current contract month yr, current contract month year, price contract, "
        "kontraktmonat, liefermonat, "
        "verfall, verfallsmonat, falligkeit, echeance, mois, mois de livraison"
    ),
    Meaning("component", 0): "component, constituent, komponente, composant, composante",
    Meaning("action", 0): "action, event, type, action type, ereignis, art, operation, evenement",
    Meaning("period", 0): "period, window, periode, fenster, fenetre",
    Meaning("calendar", 0): "calendar, exchange, mic, kalender, borse, calendrier, bourse",
    Meaning("status", 0): "status, statut, etat",
    Meaning("last_trade", 0): (
        "last trade, last trade date, last trading day, last trading date, last tradeable dt, "
        "letzter handelstag, dernier jour de negociation"
    ),
    Meaning("first_notice", 0): (
        "first notice, first notice date, first notice day, fut notice first, "
        "erster anzeigetag, premier avis, premier jour d avis"
    ),
    Meaning("trade_vwap", 0): "trade vwap, vwap",
    Meaning("bid_vwap", 0): "bid vwap",
    Meaning("ask_vwap", 0): "ask vwap",
    Meaning("field", 0): "field, feld, champ",
    Meaning("side", 0): "side, seite, sens",
    Meaning("size", 0): "size, quantity, qty, menge, quantite, taille, trade size",
    _VOLUME: "volume, vol, volumen, px volume",
    Meaning("bid_size", 0): "bid size, bid qty",
    Meaning("ask_size", 0): "ask size, ask qty",
    Meaning("bid", 0): "bid, bid price, px bid, geld, geldkurs, achat",
    Meaning("ask", 0): "ask, ask price, px ask, offer, brief, briefkurs, vente",
    Meaning("value", 0): (
        "settlement, settle, settlement price, settle price, sett, px settle, daily settlement, "
        "abrechnungspreis, abrechnungskurs, settlementpreis, cours de compensation, compensation, "
        "prix de reglement, reglement"
    ),
    Meaning(
        "value", 0, "weights"
    ): "weight, target weight, gewicht, gewichtung, poids, ponderation",
    Meaning("value", 1, "closes"): (
        "close, closing price, close price, closing, official close, schluss, schlusskurs, "
        "cloture, cours de cloture, fermeture"
    ),
    Meaning("value", 1, "rates"): "yield, interest rate, zinssatz, zins, rendite, rendement",
    Meaning("value", 1): (
        "price, value, level, index level, rate, fixing, fx rate, exchange rate, obs value, "
        "amount, "
        "kurs, preis, wert, stand, indexstand, wechselkurs, satz, betrag, "
        "cours, prix, valeur, niveau, taux, taux de change, montant"
    ),
    Meaning("value", 2): (
        "last, last price, latest, px last, close last, trade price, letzter, letzter kurs, "
        "zuletzt, dernier, dernier cours"
    ),
    Meaning("value", 3): "mid, mid price, px mid, mittelkurs",
    Meaning("value", 4, "closes"): "adj close, adjusted close, adjclose, adjusted",
    _STATISTIC: (
        "open, high, low, px open, px high, px low, change, chg, net change, open int, "
        "open interest, oi, prior settle, previous close, prev close, return, returns, turnover, "
        "eroffnung, eroffn, erster, hoch, tief, umsatz, "
        "ouverture, ouv, plus haut, plus bas, variation"
    ),
    Meaning("other", 0): (
        "net, previous, capital gains, currency, note, notes, comment, source, data, wahrung, "
        "devise"
    ),
}
_ADJUSTED = 4
_PERCENT = re.compile(r"%|\b(pct|percent|prozent|pourcent|pourcentage)\b")
# In capitals and without brackets, BP is the sterling future.
_BASIS_POINTS = re.compile(
    r"[ _,]*([(\[](?i:(in |en )?(bps?|pb|basis ?p\w+|points de base))[)\]]"
    r"|(?<![A-Za-z])(in )?(bp|(?i:bps|basis ?p\w+)))$"
)
_ACTIONS = {
    "dividend": "dividend, dividends, cash dividend, dividende, dividenden, dividendes",
    "special_dividend": "special dividend, special dividends, sonderdividende",
    "split": "split, splits, stock split, stock splits, split ratio",
}
_ACTION_OF = {word: action for action, words in _ACTIONS.items() for word in words.split(", ")}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split(", ")}
_MEANINGS |= dict.fromkeys(_ACTION_OF, Meaning("other", 0))
_NO_VALUE = re.compile(
    r"|[-–—]+|\.{1,3}|n/?a|n\.a\.?|nan|null|none|nd|n/d|k\.a\.?|#n/a (n/a|n\.a\.|history)", re.I
)
_ERROR = re.compile(
    r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|N/A\b.*|NV|WERT!|BEZUG!|VALEUR!|#+)", re.I
)
_SUMMARY = re.compile(
    r"#|(grand )?(total|sum|average|avg|mean|median|min|max|highest|lowest|count|summe|gesamt|"
    r"mittelwert|durchschnitt|somme|moyenne|source|quelle|note|downloaded|generated|end of)",
)


def folded(cell: object) -> str:
    """In lower case, without accents."""
    text = unicodedata.normalize("NFKD", text_of(cell).lower())
    return "".join(c for c in text if not unicodedata.combining(c))


def words(cell: object) -> str:
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BASIS_POINTS.sub("", text_of(cell))))
    text = _PERCENT.sub(" ", re.sub(r"\(.*?\)|\[.*?\]|_", " ", text))
    return " ".join(re.findall(r"[a-z0-9]+", text)).removesuffix(" in")


def meaning(cell: object) -> Meaning | None:
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    found = _MEANINGS.get(words(cell)) or _MEANINGS.get(words(cell.lower()))
    if found == Meaning("value", 1) and unit_of(cell):
        return found._replace(kind="rates")
    return found


def is_adjusted(found: Meaning | None) -> bool:
    return found is not None and found.rank == _ADJUSTED


def is_statistic(title: str) -> bool:
    """Such as Open or Volume, whose numbers would pass for prices."""
    return meaning(title) in (_STATISTIC, _VOLUME)


def action_of(header: str) -> str:
    """The corporate action whose values a column holds, if its header names one."""
    return _ACTION_OF.get(words(header), "")


def unit_of(header: str) -> str:
    """Either "%" or "bp", if the header says so."""
    if _BASIS_POINTS.search(header):
        return "bp"
    return "%" if _PERCENT.search(folded(header).replace("_", " ")) else ""


def without_unit(text: str) -> str:
    """The name in a header such as "ES (%)" or "SOFR in bp"."""
    text = _BASIS_POINTS.sub("", text)
    return re.sub(r"[ _,]*[(\[]?(\bin )?(%|(?<![a-z])(pct|percent))[)\]]?$", "", text, flags=re.I)


def is_no_value(cell: object) -> bool:
    return isinstance(cell, str) and bool(_NO_VALUE.fullmatch(cell.strip()))


def bad_cell(cell: object) -> BadCell | None:
    """An error is one even after it was saved as text."""
    if isinstance(cell, str) and _ERROR.fullmatch(cell.strip()) and not is_no_value(cell):
        return BadCell.error(cell.strip())
    return cell if isinstance(cell, BadCell) else None


def is_summary(cell: object) -> bool:
    return bool(_SUMMARY.match(folded(cell))) and not bad_cell(cell)
