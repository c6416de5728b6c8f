{% import "gis/styles/symbols.xml" as qgis %}
{# Under beats they would only muddy the colours. #}
{% call(class) qgis.by_frequency(layer, "frequency", "fill", alpha=0.25, shown=beats is none) %}
{{ qgis.layer("SimpleFill", color=class.colour, outline_color=class.colour, outline_width=0.3) }}
{% endcall %}
