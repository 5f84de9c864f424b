"""Headings that tables of several kinds have, in the languages that laboratories use."""

NUMBERED = "( (id|no|nr|number|name|code|ref))?"
SAMPLE = (
    "sample|samp|probe|echantillon|muestra|amostra|campione|monster|prove?|probka|vzorek|numune"
    "|δειγμα|проба|образец|試料|样品"
)
REPLICATE = (
    r"analy\w*|anali\w*|rep|replica\w*|repeat|repetit\w*|repetic\w*|wiederholung|wdh|run|det|determination|measurement"
    r"|messung|bestimmung|mesure|essai|medicion|misura|meting|test|αναλυση|επαναληψη|μετρηση|анализ|повтор\w*|измерение|分析"
)
RESULT = (
    r"((measured|test|final|reported) )?(results?|values?|conc|concentration|content|reading"
    r"|ergebnis|(mess)?wert|resultat|valeur"
    r"|resultado|valor|risultato|valore|resultaat|waarde|wynik|vysledek|sonuc|αποτελεσμα|τιμη|результат|значение|結果|结果)"
)
DATE = r"(\w+ )?(date|datum|fecha|data|dato|tarih|ημερομηνια|дата)"
NAME = f"({SAMPLE}|name|id|code|label|no|nr){NUMBERED}"
