rule settings:
    """Give each part its own settings file, so that a change reruns only what it touches."""
    output:
        layout.part("{part}").settings_file,
    log:
        layout.part("{part}").log("settings"),
    wildcard_constraints:
        part=r"\w+|analyses/[^/]+",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=lambda wildcards: json.dumps(STUDY.part_settings(wildcards.part)),
        code=CODE_VERSION,
    shell:
        "printf '%s\\n' {params.settings:q} 2>{log:q} >{output:q}"
