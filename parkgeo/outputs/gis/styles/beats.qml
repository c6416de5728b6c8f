{% import "gis/styles/symbols.xml" as qgis %}
{# By name, so that a beat changes colour when a supervisor changes its beat_id. #}
{% set rules, hidden = [], [] %}
{% for beat in layer.itertuples() %}
{% set literal = beat.beat_id | string | replace("\\", "\\\\") | replace("'", "''") %}
{% set shift = " AND shift = '%s'" | format(beat.shift) if beat.shift is defined else "" %}
{% set _ = rules.append((qgis.in_shift(beat, words.beat(beat.beat_id)), "to_string(beat_id) = '%s'" | format(literal) ~ shift)) %}
{% set _ = shift and beat.shift != layer["shift"].iloc[0] and hidden.append(loop.index0) %}
{% endfor %}
{% call qgis.by_rules(rules + [("A new beat", "ELSE")], labelled_by="beat_id", hidden=hidden) %}
{% for colour in palette.beat_colours(layer) + ["#7f8c99"] %}
{% call qgis.symbol(loop.index0, "fill") %}
{{ qgis.layer("SimpleFill", color="#30" ~ colour[1:], outline_color=colour, outline_width=0.5, joinstyle="round") }}
{% endcall %}
{% endfor %}
{% endcall %}
