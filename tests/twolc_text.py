"""A twolc parse tree as text again, so that HFST, or a fresh load, can judge a mutant by itself."""

_AROUND = {
    "alphabet": "Alphabet {} ;\n",
    "diacritics": "Diacritics {} ;\n",
    "variables": "Rule-variables {} ;\n",
    "sets": "Sets\n{}",
    "definitions": "Definitions\n{}",
    "rule": "{}\n",
    "long_centre": "<[ {} ]>",
    "exceptions": "except {}",
    "optional": "( {} )",
    **dict.fromkeys(("contexts", "block", "binary", "repeated", "prefixed", "powered"), "{}"),
}


def text(node):
    if isinstance(node, str):
        return f"{node}\n" if node.type == "RULE_NAME" else str(node)
    parts = list(map(text, node.children))
    match node.data:
        case "start":
            rules = sum(child.data == "rule" for child in node.children)
            return "".join([*parts[: len(parts) - rules], "Rules\n", *parts[len(parts) - rules :]])
        case "set" | "definition":
            return f"{parts[0]} = {' '.join(parts[1:])} ;\n"
        case "centre":
            return " | ".join(parts)
        case "context":
            return f"{parts[0]} _ {parts[1]} ;\n"
        case "where":
            return f"where {' and '.join(parts)} ;"
        case "binding":
            return f"{parts[0]} in ( {' '.join(parts[1:])} )"
        case "union" | "ignoring":
            return f"[ {(' | ' if node.data == 'union' else ' / ').join(part or '[ ]' for part in parts)} ]"
        case "sequence":
            parts = list(filter(None, parts))
            return f"[ {' '.join(parts)} ]" if len(parts) > 1 else "".join(parts)
        case "binary":
            return f"[ {' '.join(part or '[ ]' for part in parts)} ]"
    return _AROUND[node.data].format(" ".join(parts))
