// Target lists as catalogues and services export them, and what no list may lose in silence.
import t from "tap";
import { fluxAt, readTargets, sourceOf } from "../../../dist/index.js";
import { isProblem, testApp } from "../../support/app.js";
import { near } from "../../support/numbers.js";

const read = async (text) => (await readTargets(Buffer.from(text))).targets;
const rowOf = async (cells) => (await read(JSON.stringify([{ ra: 83, dec: 22, ...cells }])))[0];
const { app } = await testApp(t);
const post = (path, payload) => app.inject({ method: "POST", url: `/v1/grids/demo/${path}`, payload });
const PLAN = "plan?start=2024-12-30T22:00Z&stop=2024-12-30T23:00Z";

t.test("each catalogue's model gives its published formula", async (t) => {
  const fermi = {
    "Pivot_Energy [MeV]": 1e4,
    "PL_Flux_Density [cm-2 MeV-1 s-1]": 9e-9,
    PL_Index: 9,
    "LP_Flux_Density [cm-2 MeV-1 s-1]": 1e-15,
    LP_Index: 1.8,
    LP_beta: 0.1,
  };
  const cut = { "Pivot_Energy [MeV]": 1e4, "PLEC_Flux_Density [cm-2 MeV-1 s-1]": 1e-15, PLEC_Exp_Index: 2 / 3 };
  const fhl = {
    "Pivot_Energy [GeV]": 20,
    "Flux_Density [photon/cm**2/GeV/s]": 1e-12,
    Spectral_Index: 1.6,
    beta: 0.3,
    PowerLaw_Index: 2.2,
  };
  const forms = [
    [{ ...fhl, SpectrumType: "PowerLaw" }, (e) => 1e-9 * (e / 0.02) ** -2.2],
    [{ ...fhl, SpectrumType: "LogParabola" }, (e) => 1e-9 * (e / 0.02) ** (-1.6 - 0.3 * Math.log(e / 0.02))],
    [{ ...fermi, SpectrumType: "LogParabola" }, (e) => 1e-9 * (e / 0.01) ** (-1.8 - 0.1 * Math.log(e / 0.01))],
    [
      { ...cut, SpectrumType: "PLSuperExpCutoff", PLEC_Index: 1.5, PLEC_Expfactor: 1e-3 },
      (e) => 1e-9 * (e / 0.01) ** -1.5 * Math.exp(1e-3 * (1e4 ** (2 / 3) - (1e6 * e) ** (2 / 3))),
    ],
    [
      { ...cut, SpectrumType: "PLSuperExpCutoff4", PLEC_IndexS: 2, PLEC_ExpfactorS: 0.2 },
      (e) => 1e-9 * (e / 0.01) ** (-2 + 0.3) * Math.exp(0.45 * (1 - (e / 0.01) ** (2 / 3))),
    ],
    [
      { amplitude: 1e-11, reference: 2, index: 2, lambda_: 0.5, alpha: 2 },
      (e) => 1e-11 * (e / 2) ** -2 * Math.exp(-((e / 2) ** 2)),
    ],
    [{ "amplitude [cm-2 s-1]": 1e-11, index: 2, emin: 1, emax: 2 }, (e) => 2e-11 / e ** 2],
    [{ "Flux (>200 GeV) [cm-2 s-1]": 1e-11, index: 3 }, (e) => 8e-13 / e ** 3],
    [{ "Flux_Spec_Int_1TeV [10-12cm-2.s-1]": 5, index: 2 }, (e) => 5e-12 / e ** 2],
    [{ dnde_7TeV: 1e-14, index: 2.5 }, (e) => 1e-14 * (e / 7) ** -2.5],
    [
      { spec_type: "ecpl", spec_ecpl_norm: 1e-12, spec_ecpl_index: 2, spec_ecpl_e_cut: 3, spec_ecpl_e_ref: 1 },
      (e) => (1e-12 / e ** 2) * Math.exp(-e / 3),
    ],
  ];
  for (const [cells, formula] of forms) {
    const { source, fault } = await rowOf(cells);
    const energies = [0.03, 0.3, 3];
    near(
      t,
      fault ? [] : energies.map((energy) => fluxAt(sourceOf(source).spectrum, energy)),
      energies.map(formula),
      2e-4,
      Object.keys(cells).join(),
    );
  }
  t.match((await rowOf({ ...fhl, SpectrumType: "BrokenPowerLaw" })).fault, { message: /none of a power law/ });
});

t.test("a spectrum is read whole, or not at all", async (t) => {
  t.match(await rowOf({ Flux1000: 1e-9, index: 1.2 }), {
    source: { spectral_index: undefined },
    warnings: [/spectrum was not used.*Flux1000/],
  });
  const list =
    "name,ra,dec,pivot_energy,index,flux_amplitude\nhalf,83,22,0.02,1.1,\nCrab,83,22,,,\nabsurd,83,22,1,2,3.8";
  const targets = Object.fromEntries((await post(PLAN, list)).json().targets.map((target) => [target.name, target]));
  t.equal(targets.half.signal, targets.Crab.signal);
  t.match([targets.half.warnings, targets.absurd.warnings], [[/spectrum was not used/], [/brighter than any/]]);
});

function binaryVoTable() {
  const cells = Buffer.alloc(1 + 4 + 3 + 8 + 8 + 4);
  // The flags say that the fourth field is null.
  cells.writeUInt8(0x10);
  cells.writeUInt32BE(3, 1);
  cells.write("Toy", 5);
  cells.writeDoubleBE(120, 8);
  cells.writeDoubleBE(-0.5, 16);
  const fields = `<FIELD name="main_id" datatype="char" arraysize="*"/><FIELD name="ra" datatype="double" unit="deg"/><FIELD name="dec" datatype="double"/><FIELD name="flux_crab" datatype="float"/>`;
  return `<VOTABLE><RESOURCE><TABLE>${fields}<DATA><BINARY2><STREAM encoding="base64">${cells.toString("base64")}</STREAM></BINARY2></DATA></TABLE></RESOURCE></VOTABLE>`;
}
const textVoTable = (name, head = "") =>
  `<?xml version="1.0"?>${head}<VOTABLE><RESOURCE><TABLE><FIELD name="Name"/><FIELD name="RAJ2000" unit='"h:m:s"'/><FIELD name="DEJ2000" unit='"d:m:s"'/><DATA><TABLEDATA><TR><TD>${name}</TD><TD>08 00 00</TD><TD>-00 30 00</TD></TR></TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>`;

t.test("exports of VizieR and SIMBAD", async (t) => {
  for (const text of [
    textVoTable("T&#111;y"),
    binaryVoTable(),
    "#RESOURCE=x\n\nName;RAh;RAm;RAs;DE-;DEd;DEm;DEs\n ;h;min;s; ;deg;arcmin;arcsec\n----;--;--;--;-;--;--;--\nToy;08;00;00.0;-;00;30;00\n",
    "Name|_RAJ2000|_DEJ2000|Flux\n|deg|deg|10-12cm-2.s-1\n---|---|---|---\nToy|120.0|-00.5|\n",
    "coord 120 -0.5\n\n#|identifier|typ|coord1 (ICRS,J2000/2000)|Mag V\n-|----------|---|------------------------|-----\n1|Toy       |BLL|08 00 00.0 -00 30 00    |  ~\n=====\n",
    JSON.stringify("name,ra,dec\nToy,120,-0.5\n"),
  ])
    t.has(
      await read(text),
      [{ name: "Toy", position: { ra: 120, dec: -0.5 }, source: { flux_crab: undefined } }],
      text.slice(0, 40),
    );
  await t.rejects(read(textVoTable("&x;", '<!DOCTYPE VOTABLE [<!ENTITY x SYSTEM "names.txt">]>')), /not valid XML/);
});

t.test("lists lose nothing in silence", async (t) => {
  t.match(
    (await read("name,ra,dec,flux_crab\nA,83,0.03\nB,83,22,\n")).map(({ warnings }) => warnings.length),
    [1, 0],
  );
  for (const route of ["runs", PLAN]) {
    isProblem(t, await post(route, "hello,world\n"), 422, /hello, world/);
    t.equal((await post(route, "ra,dec\n")).statusCode, 200);
  }
  const warningsOf = async (list) => (await post("runs", list)).json().warnings.join();
  t.match(await warningsOf([{ zenith: 30, N_TELS: 3, seeing: 1 }]), /passed over: seeing, N_TELS/);
  const night = (heading) =>
    `zenith,start,${heading}\n30,2025-01-01T22:00:5,28\n30,2025-01-01T22:30:5,28\n30,2025-01-01T23:00:5,28`;
  t.match(await warningsOf(night("duration")), /as minutes it would fit/);
  t.notMatch(await warningsOf(night("duration [s]")), /minutes/);
  t.equal((await post("runs", night("duration"))).json().runs[0].start, "2025-01-01T22:00:05Z");
});
