"""Build dist/penta.oxt, the Calc add-in, from the catalogue."""

import platform
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.sax.saxutils import escape

from tools import project
from tools.project import Function

SOURCE = project.ROOT / "bindings" / "libreoffice"
OFFICE = Path("/usr/lib/libreoffice")
WINDOWS_LIBRARIES = [project.TARGET / "windows" / name for name in ("penta64.dll", "penta32.dll")]
IDENTIFIER = "org.penta.calc"
IMPLEMENTATION = f"{IDENTIFIER}.AddIn"
LIBRARY_FOLDER = f"lib/{sys.platform}-{platform.machine()}"
NATIVE_COMPONENT = f"{LIBRARY_FOLDER}/{project.CALC_COMPONENT.name}"
# LibreOffice's names for platforms. One with no processor stands for them all.
THIS_PLATFORM = f"linux_{platform.machine()}"
PLATFORMS = ("windows", "macosx", "freebsd", "linux_x86", "linux_x86_64", "linux_aarch64")
# Calc stores SERVICE.METHOD in files, so these two names make it read both of Excel's spellings.
SERVICES = ("PENTA", "_xll.PENTA")
RANGE = "sequence< sequence< any > >"
# Calc fills a parameter of this type with the calling document, and hides it from the user.
DOCUMENT = "::com::sun::star::beans::XPropertySet"


def parameter(place: int) -> str:
    """The name inside the interface. The real one may be a keyword there, and Calc sorts by it."""
    return f"p{place:02}"


def reads_dates(function: Function) -> bool:
    return "epoch" in function.option_keys


def interface() -> str:
    def method(function: Function) -> str:
        # Calc takes every `any` for optional. A range is the one required type that takes text, numbers and arrays.
        types = ["any" if argument.optional or argument.may_be_empty else RANGE for argument in function.arguments]
        types += [DOCUMENT] if reads_dates(function) else []
        parameters = ", ".join(f"[in] {kind} {parameter(place)}" for place, kind in enumerate(types))
        return f"    {RANGE} {function.name}({parameters});\n"

    methods = "".join(map(method, project.catalogue()))
    return f"module org {{ module penta {{ interface XPenta {{\n{methods}}}; }}; }};\n"


def compiled_interface(folder: Path) -> Path:
    source, compiled = folder / "XPenta.idl", folder / "penta.rdb"
    source.write_text(interface())
    subprocess.run([OFFICE / "sdk/bin/unoidl-write", OFFICE / "program/types.rdb", source, compiled], check=True)
    return compiled


def configuration() -> str:
    """What the function wizard shows."""

    def node(name: str, content: str) -> str:
        return f'<node oor:name="{name}" oor:op="replace">{content}</node>\n'

    def described(name: str, description: str) -> str:
        labels = (("DisplayName", name), ("Description", description))
        return "".join(f'<prop oor:name="{k}"><value xml:lang="en-US">{escape(v)}</value></prop>' for k, v in labels)

    def function_node(service: str, function: Function) -> str:
        arguments = enumerate(function.arguments)
        parameters = "".join(node(parameter(place), described(a.name, a.help)) for place, a in arguments)
        return node(
            function.name,
            described(f"{service}.{function.name}", function.summary)
            + '<prop oor:name="Category"><value>Add-In</value></prop>'
            + f'<node oor:name="Parameters">{parameters}</node>',
        )

    def service_node(service: str) -> str:
        functions = "".join(function_node(service, function) for function in project.catalogue())
        return node(service, f'<node oor:name="AddInFunctions">{functions}</node>')

    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="CalcAddIns"'
        ' oor:package="org.openoffice.Office">\n'
        f'<node oor:name="AddInInfo">{"".join(map(service_node, SERVICES))}</node></oor:component-data>\n'
    )


def components() -> str:
    """Where LibreOffice finds the native component."""
    services = "".join(f'<service name="{service}"/>' for service in SERVICES)
    return (
        '<components xmlns="http://openoffice.org/2010/uno-components">\n'
        f'<component loader="com.sun.star.loader.SharedLibrary" environment="uno" uri="{NATIVE_COMPONENT}">\n'
        f'<implementation name="{IMPLEMENTATION}">{services}</implementation></component></components>\n'
    )


def manifest(native: bool) -> str:
    """Each platform gets one component. LibreOffice passes over an entry for other platforms."""
    in_python = ",".join(name for name in PLATFORMS if not (native and name == THIS_PLATFORM))
    kinds = {
        "penta.rdb": "uno-typelibrary;type=RDB",
        "CalcAddIns.xcu": "configuration-data",
        "penta_addin.py": f"uno-component;type=Python;platform=&quot;{in_python}&quot;",
    }
    if native:
        kinds["penta.components"] = f"uno-components;platform={THIS_PLATFORM}"
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="application/vnd.sun.star.{kind}"/>\n'
        for name, kind in kinds.items()
    )
    return f'<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">\n{entries}</manifest:manifest>\n'


def description() -> str:
    return (
        '<description xmlns="http://openoffice.org/extensions/description/2006">\n'
        f'<identifier value="{IDENTIFIER}"/><version value="{project.version()}"/>\n'
        '<display-name><name lang="en">Penta: option pricing with skewness and kurtosis</name></display-name>\n'
        "</description>\n"
    )


def names_module() -> str:
    functions = tuple(function.name for function in project.catalogue())
    dated = tuple(function.name for function in project.catalogue() if reads_dates(function))
    names = {"IMPLEMENTATION": IMPLEMENTATION, "SERVICES": SERVICES, "FUNCTIONS": functions, "DATED": dated}
    return "".join(f"{name} = {value!r}\n" for name, value in names.items())


def build(path: Path, *, native: bool = True) -> None:
    """Without `native`, this system too gets the Python component, so that it can be tested here."""
    with tempfile.TemporaryDirectory() as folder:
        files: dict[str, str | Path] = {
            "META-INF/manifest.xml": manifest(native),
            "description.xml": description(),
            "CalcAddIns.xcu": configuration(),
            "penta.rdb": compiled_interface(Path(folder)),
            "penta_addin.py": SOURCE / "penta_addin.py",
            "pythonpath/penta_cells.py": SOURCE / "pythonpath" / "penta_cells.py",
            "pythonpath/penta_names.py": names_module(),
            "NOTICES.txt": project.NOTICES,
        }
        if native:
            files |= {"penta.components": components(), NATIVE_COMPONENT: project.CALC_COMPONENT}
        else:
            files[f"{LIBRARY_FOLDER}/libpenta.so"] = project.PORTABLE_LIBRARY
        if all(library.exists() for library in WINDOWS_LIBRARIES):
            files |= {f"lib/{library.name}": library for library in WINDOWS_LIBRARIES} | project.MINGW_NOTICES
        project.write_zip(path, files)


if __name__ == "__main__":
    build(project.EXTENSION)
