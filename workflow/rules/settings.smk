rule settings:
    """Give each part its own settings and stamp, so that a change reruns only what it touches."""
    input:
        RERUNS.inputs,
    output:
        settings=layout.part("{part}").settings_file,
        stamp=layout.part("{part}").stamp,
    log:
        layout.part("{part}").log("settings"),
    wildcard_constraints:
        part=r"\w+|analyses/[^/]+",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=RERUNS.settings,
        digest=RERUNS.digest,
    shell:
        WRITE_SETTINGS
