# The public files that `npm run data` fetches from GitHub; docs/testing.md has their credits.
# `sha256` is of the file at `from`. With `gzip`, it is compressed after the check.

- repository: gammapy/gammapy-data
  commit: fbafe93016c65778594289fc1127ca25a6e7d742
  files:
    ctao-legacy/1dc_south_z20_50h.fits.gz:
      from: cta-1dc/caldb/data/cta/1dc/bcf/South_z20_50h/irf_file.fits
      sha256: f293a4282bbecbf8bb3e4cded25cc79903c1e24dab4bd4672ca0d13aadf3a464
      gzip: true
    sources/ebl_dominguez11.fits.gz:
      from: ebl/ebl_dominguez11.fits.gz
      sha256: 840a6d23cb03feeacd5d95ab18c70fd73a4240d5f8518e859d9ab6b9f0b2c7b1
    sources/gll_psch_v13.fit.gz:
      from: catalogs/fermi/gll_psch_v13.fit.gz
      sha256: c8a6ee6a670f426d2e0afb2d70acc7a53452cfdffe353b6d39d258f5468c5993
    hess-dl3-dr1/README.txt:
      from: hess-dl3-dr1/README.txt
      sha256: 0525229f8d7d0541ea62b64b96bd985819c258aaefeaca00d4dedba472b6780c
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_020137.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_020137.fits.gz
      sha256: 0524cee67dcd279d2add7358388e19874c16ed056c5808e5f3b5cd57497e8bd6
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_020349.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_020349.fits.gz
      sha256: ae5707392d01036d0c36d4268ebb40b1281332fbaa87052c3e365b2e09327da4
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_020561.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_020561.fits.gz
      sha256: a7279366a87fb2730f02ea5d0360ea0a511dd7819860f65addccab3cb4ed4559
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_021824.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_021824.fits.gz
      sha256: 4424b70f015762f795b855db11716e2dccf00a38c66ef0f5028c0db04682a313
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_021851.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_021851.fits.gz
      sha256: c1cd96a05a8660fcd39daf7c4273034c2d4c1c6e387551264670687fb6e2abf7
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023523.fits.gz:
      from: tests/minimal_datastore/data/hess_dl3_dr1_obs_id_023523.fits.gz
      sha256: a661f489cd2241ebdafbda8f40c59f1ae76fe2b9331ccf6b25dede3751dbc08c
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023526.fits.gz:
      from: tests/minimal_datastore/data/hess_dl3_dr1_obs_id_023526.fits.gz
      sha256: fee41e52877cf4faf907ff1bb80c8db1f70d85e12e97fb65b8d6968b18b164cd
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023559.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023559.fits.gz
      sha256: 27dc9e51e3592adbc15817137b41e806a0a32ab00cc4826c4df01d22ebdd5c28
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023573.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023573.fits.gz
      sha256: 3481802d378ac1255ec6adf8dc14ebb8f2e670ebd89d5c1aed33d255040f6125
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023592.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_023592.fits.gz
      sha256: 79df8ee6bece9b2ee01760091e2cbe70b7d20026094308aace0b10f471dfa230
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_026850.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_026850.fits.gz
      sha256: c2c33fb5f71ed6b72c71e256c8ceea62dab978dc369ffa1e884ed044ecc46ff2
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_029526.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_029526.fits.gz
      sha256: e85a2863b31042e45f00e8afdf4692b3478e7d903c68678a27bb470fd7ac3347
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033787.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033787.fits.gz
      sha256: 7f869f5940e2739c56969f5f8b1e72d806d1c50ba3a13739c01e0d8ad8d01192
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033788.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033788.fits.gz
      sha256: 7f192e37b5871caa638eb71eea78e81da07408af0b4dd8fcb5d1df42045573ea
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033789.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033789.fits.gz
      sha256: 5983b90b74b024d042a6dd0aba4b8c503ae322f6ca003eddffb9ccb46a8654cf
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033790.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033790.fits.gz
      sha256: 3e8b035a9ee6f925d1108a2a40cdae0a4b9fd0d84725c36ab492bea02c207b60
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033791.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033791.fits.gz
      sha256: b54161430f710c878d93bf80c11a62d8c0c7fc504fc13f67f7dfc45194d28820
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033792.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033792.fits.gz
      sha256: 87259b9d7c5af0cdee6d65e41bb218a0beba65feae8a0ed6fef8ec7406fe078f
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033793.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033793.fits.gz
      sha256: be2d9499958a7a5ab749eccaa3faf3ca1411a88e3ced0506ffea38f88ed86d51
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033794.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033794.fits.gz
      sha256: 915a530a4955ce058ebd5fcb6245221e9448cd72a5854ba59cf02517680ddc25
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033795.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033795.fits.gz
      sha256: 9552a61c1e54a7645c025cafa864c92ad4549cd7655b6facbc1bc2074a62bb1f
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033796.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033796.fits.gz
      sha256: 35451b2d87aa71cdbdd02ecc793f4834dea4935d0fd4bf7f948f6a2a07a38e8f
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033797.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033797.fits.gz
      sha256: 54997267853f0b44c5c51b3d939d28a98296a6a1b75c84db3f14906708b32fa2
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033798.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033798.fits.gz
      sha256: 099b087894dcc29b6e940a23605c8c49843fa9f7e8a0f36669ad97b15d9a735a
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033799.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033799.fits.gz
      sha256: 26ca1b5c6133527ad509e21418f907b66a81ef553e69ae54a6d0bade673df8cd
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033800.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033800.fits.gz
      sha256: e2b39879428da33b6a4b11b8dc094867c9ea8c1f3ecb29a8b6e352832ba98c2c
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033801.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_033801.fits.gz
      sha256: ba49a7a337bb956d21c3acaf4439e28a780ae5cf8d99db1a097f36cc4e6583a5
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047802.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047802.fits.gz
      sha256: d4dd63f7976abea1ec5196c0e19921257502d0c9676024e96fc158069702ba64
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047803.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047803.fits.gz
      sha256: c96d5d953659edf946416157a99d432800b2fb95ff0b8d68c20b3403b3a30420
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047804.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047804.fits.gz
      sha256: 2f1f52afca9877c8de46c014aaf8cf8d43d0209d3705afb02792604328ac29c4
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047827.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047827.fits.gz
      sha256: a336a9df265d6787fadb1bb6a5ad28b7f7b569111b861ec00ee4c48be831624f
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047828.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047828.fits.gz
      sha256: 59a2037124ab213ec73eff231c70e81f23afec8cfa20c6e8e5471c7f9c0c4f65
    hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047829.fits.gz:
      from: hess-dl3-dr1/data/hess_dl3_dr1_obs_id_047829.fits.gz
      sha256: 2355f9130be4ba450cdbf3319017cf8d351c3f77603cede90f8d24d8a987d2ce
    hess-dl3-dr1/hdu-index.fits.gz:
      from: hess-dl3-dr1/hdu-index.fits.gz
      sha256: 8fa116b78658319ce744e22794d1054cd18476c363c67ec707dd28d1c02c46c7
    hess-dl3-dr1/obs-index.fits.gz:
      from: hess-dl3-dr1/obs-index.fits.gz
      sha256: f44f788d37147439ff03bca3fd1144f8b1d3ecd7caae292ff7592ff7e6b1a8b9
    magic/20131004_05029747_DL3_CrabNebula-W0.40+035.fits:
      from: magic/rad_max/data/20131004_05029747_DL3_CrabNebula-W0.40+035.fits
      sha256: cfb04c6f25b3a59ba6dc01d3464defc826f9d75057dcbf7d346eb56e88f18c7f
    magic/20131004_05029748_DL3_CrabNebula-W0.40+215.fits:
      from: magic/rad_max/data/20131004_05029748_DL3_CrabNebula-W0.40+215.fits
      sha256: 0887e60abc03efaa467d0e972c6fa84be9c3446228153f2566faa56fcedb9b6e
    magic/hdu-index.fits.gz:
      from: magic/rad_max/data/hdu-index.fits.gz
      sha256: fcf70b85f38d6d3c771e26acd40e48ca3de42ea6353b7c23fced7cdfb8184ecb
    magic/obs-index.fits.gz:
      from: magic/rad_max/data/obs-index.fits.gz
      sha256: d1fadb9b2eea89035dfed7643c1728d43060b5ce379b33569cdcf2ace15d9485

- repository: gammalib/gammalib
  commit: 1b3d73e10fdf042ee24823c946712b49479737e2
  files:
    ctao-legacy/king_psf.fits.gz:
      from: inst/cta/caldb/data/cta/e/bcf/IFAE20120510_50h_King/irf_file.fits.gz
      sha256: d5000d0091ca850c91c3d39d2f774272b01a6659df9e85b589c5b68161f89180
    hess-legacy/irf_hess_aeff.fits.gz:
      from: inst/cta/test/data/irf_hess_aeff.fits.gz
      sha256: 798edbf07f1a10bda2c29fe8705fdf5ffb510d3fccc474fa4b174c3f59443cc0
    hess-legacy/irf_hess_bkg2.fits.gz:
      from: inst/cta/test/data/irf_hess_bkg2.fits.gz
      sha256: 15d3aa3f88e476dd4850d9ba57d1252d9a52873495a20b30c329c22d4193ef30
    hess-legacy/irf_hess_edisp.fits.gz:
      from: inst/cta/test/data/irf_hess_edisp.fits.gz
      sha256: 38d60fdca8ec5b2a154209ca3fada8b6cad97210fc3c770122d3bffd2ee183ea
    hess-legacy/irf_hess_psf.fits.gz:
      from: inst/cta/test/data/irf_hess_psf.fits.gz
      sha256: dfbe397f4b3df1a8cd041c100349efa483295a8daa1e49be6ae86d6bbc9da87a

- repository: rubensjrcosta/feupy
  commit: 9f8d0ab52ba2a683132d1207fdcf95b9993c918e
  files:
    ctao-prod5/Prod5-North-20deg-AverageAz-09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-MSTSubArray-20deg.FITS/Prod5-North-20deg-AverageAz-09MSTs.180000s-v0.1.fits.gz
      sha256: d87a227635ba3ba3bd16aab79ed00819d59c96abab5dbced656f6ac736b4a754
    ctao-prod5/Prod5-North-20deg-AverageAz-4LSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-LSTSubArray-20deg.FITS/Prod5-North-20deg-AverageAz-4LSTs.180000s-v0.1.fits.gz
      sha256: 8f66b9c9aa49d11d56216ec6976cec29c67b401c7d0b59f2637b9b9d8fb5796e
    ctao-prod5/Prod5-North-20deg-AverageAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-20deg.FITS/Prod5-North-20deg-AverageAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: 0cc7f502cf8deed7588aeeaf27e2e229efd240ce3ce8a18337b07ec5cadd4584
    ctao-prod5/Prod5-North-20deg-NorthAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-20deg.FITS/Prod5-North-20deg-NorthAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: e1a61bf288404b8387ab6b70e8f1d6c1b8d6c769d04b79b6cae2f69ef5f97601
    ctao-prod5/Prod5-North-20deg-SouthAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-20deg.FITS/Prod5-North-20deg-SouthAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: a0068ad36f4a38f6bd8efcf15ad72e6b905a493c27ce8425673a924caa73cf67
    ctao-prod5/Prod5-North-40deg-AverageAz-09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-MSTSubArray-40deg.FITS/Prod5-North-40deg-AverageAz-09MSTs.180000s-v0.1.fits.gz
      sha256: 1bcdc5a92efe264582f90ff9b15f988e63870048085fbf0175e54d294ea7597e
    ctao-prod5/Prod5-North-40deg-AverageAz-4LSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-LSTSubArray-40deg.FITS/Prod5-North-40deg-AverageAz-4LSTs.180000s-v0.1.fits.gz
      sha256: 84aa596003032c6353b26d6a70589ee9f18f21cfa7343f6db3dcf9bbaf2b1a95
    ctao-prod5/Prod5-North-40deg-AverageAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-40deg.FITS/Prod5-North-40deg-AverageAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: ec320294acc6118bcbe17f02cbd42206191c490d9452505654ace07fadf8cf4e
    ctao-prod5/Prod5-North-40deg-NorthAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-40deg.FITS/Prod5-North-40deg-NorthAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: 6d2a6229ae2cdba83d9c4f30bb0215504872ffce8d4e07fd7125f22e347fedcb
    ctao-prod5/Prod5-North-40deg-SouthAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-40deg.FITS/Prod5-North-40deg-SouthAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: c6623e35c4bb67e9f2ad2b6d8c3a646c92aac3ce620e3482a0dfa92edef16b05
    ctao-prod5/Prod5-North-60deg-AverageAz-09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-MSTSubArray-60deg.FITS/Prod5-North-60deg-AverageAz-09MSTs.180000s-v0.1.fits.gz
      sha256: 4d47787a1163d7d9163d0975ce1803648a1f85c77c0292899ad58b5d70631050
    ctao-prod5/Prod5-North-60deg-AverageAz-4LSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-LSTSubArray-60deg.FITS/Prod5-North-60deg-AverageAz-4LSTs.180000s-v0.1.fits.gz
      sha256: 3c6f798c75989017fa924a23734047e2d4f8efd9a99f05fc7a34331dc7e1826d
    ctao-prod5/Prod5-North-60deg-AverageAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-60deg.FITS/Prod5-North-60deg-AverageAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: 4e68eb43711b631cda6f65101e183e50b4e9dc4d6ae43c6d88b43467ef664d55
    ctao-prod5/Prod5-North-60deg-NorthAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-60deg.FITS/Prod5-North-60deg-NorthAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: f611d2b6da64124f4dfe1c0049e41d7afa079d322c84ff58f5ff82cb235a2251
    ctao-prod5/Prod5-North-60deg-SouthAz-4LSTs09MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-North-60deg.FITS/Prod5-North-60deg-SouthAz-4LSTs09MSTs.180000s-v0.1.fits.gz
      sha256: f7431bd79951dba3face111fbc55be27cbae902d4b8d155ab6c23482c16aa86f
    ctao-prod5/Prod5-South-20deg-AverageAz-14MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-MSTSubArray-20deg.FITS/Prod5-South-20deg-AverageAz-14MSTs.180000s-v0.1.fits.gz
      sha256: 7ab1630c44b113efbcebd723390c8df84b2f904287de46bd4691fc935716ab46
    ctao-prod5/Prod5-South-20deg-AverageAz-14MSTs37SSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-20deg.FITS/Prod5-South-20deg-AverageAz-14MSTs37SSTs.180000s-v0.1.fits.gz
      sha256: c979ebf576c6b275237279525d741fc2f8ece79ad7263a81ec820c321faa7361
    ctao-prod5/Prod5-South-20deg-AverageAz-37SSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-SSTSubArray-20deg.FITS/Prod5-South-20deg-AverageAz-37SSTs.180000s-v0.1.fits.gz
      sha256: 5e97208c6cb13797e66e64dda8143bdf2c78c80dd48dac41f08bf39c82b1c1d9
    ctao-prod5/Prod5-South-40deg-AverageAz-14MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-MSTSubArray-40deg.FITS/Prod5-South-40deg-AverageAz-14MSTs.180000s-v0.1.fits.gz
      sha256: 1e5f70dbe6dadad60df05a33d9abf20c27a6c731df93b5dbd8ebbdf2a1e50e81
    ctao-prod5/Prod5-South-40deg-AverageAz-14MSTs37SSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-40deg.FITS/Prod5-South-40deg-AverageAz-14MSTs37SSTs.180000s-v0.1.fits.gz
      sha256: 6ef22da012314631d3950b6aa734b0feb8e90bec73c358f7009a4bb22094329b
    ctao-prod5/Prod5-South-40deg-AverageAz-37SSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-SSTSubArray-40deg.FITS/Prod5-South-40deg-AverageAz-37SSTs.180000s-v0.1.fits.gz
      sha256: 90f0cc6bc244d28091e5fb12425019945ec34d5671ef06df06481e0cc6b7edba
    ctao-prod5/Prod5-South-60deg-AverageAz-14MSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-MSTSubArray-60deg.FITS/Prod5-South-60deg-AverageAz-14MSTs.180000s-v0.1.fits.gz
      sha256: 90a13b39d607825e3c200fe3341d93050ca155f64803bc2c46cce8c5e37f29a8
    ctao-prod5/Prod5-South-60deg-AverageAz-14MSTs37SSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-60deg.FITS/Prod5-South-60deg-AverageAz-14MSTs37SSTs.180000s-v0.1.fits.gz
      sha256: ec06f20a0ae69c9e26f166c2ab9290df5d340c3c826f4ffd0b080c9ff30c1572
    ctao-prod5/Prod5-South-60deg-AverageAz-37SSTs.180000s-v0.1.fits.gz:
      from: data/irfs/cta-prod5-zenodo-v0.1/fits/CTA-Performance-prod5-v0.1-South-SSTSubArray-60deg.FITS/Prod5-South-60deg-AverageAz-37SSTs.180000s-v0.1.fits.gz
      sha256: 5598b57c890a4ef03518950dad38f6ef7aa14c5fbe6fd80bc6323cb4bb14a5b2

- repository: open-gamma-ray-astro/joint-crab
  commit: e395425f94e1357f956700d2b59d4902ca63e71d
  files:
    fact/20131103_103_dl3.fits:
      from: data/fact/20131103_103_dl3.fits
      sha256: 99c19fe90da1fbde342483eafd19242122c02841f56fe2a0d89e7477bf205923
    fact/fact_irf.fits:
      from: data/fact/fact_irf.fits
      sha256: efcbd1b95d7734cfbc881cdd8f017dc43a6411b9bf9e17f17d76e0329bb9f8cb

- repository: cta-observatory/lst-crab-performance-paper-2023
  commit: 84c8f5b8860026e718d520187629cee96c6e1307
  files:
    lst1/LICENSE.txt:
      from: LICENSE
      sha256: cc01b5d31662b2724f72a7f79874d458b445e7aebc7ed78a4bb8badf9ab3b0c4
    lst1/irfs_zen_10.00_gh-eff_0.4.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_10.00_gh-eff_0.4.fits.gz
      sha256: 22ad6ec1457d735e4c8a726094d87d082c61616e4167ff89cda6c9dda622fd09
    lst1/irfs_zen_10.00_gh-eff_0.7.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_10.00_gh-eff_0.7.fits.gz
      sha256: fdb683a6e0674126c3e31d6fe765649d8d666565a4d905fd1fdb6cda79316715
    lst1/irfs_zen_10.00_gh-eff_0.9.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_10.00_gh-eff_0.9.fits.gz
      sha256: 6c21c2330ce1bf029fabc32d948c4302faae16c7806eef96ca33a340d3cccd6d
    lst1/irfs_zen_23.63_gh-eff_0.4.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_23.63_gh-eff_0.4.fits.gz
      sha256: ea8c1d738c4ef5e341da8a11e3940024e58f45c37e0b530c310476d99e3419bd
    lst1/irfs_zen_23.63_gh-eff_0.7.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_23.63_gh-eff_0.7.fits.gz
      sha256: 04d681d241a0db3791bede680a8e10ba68a0b5da18de160d82a6a126116ac876
    lst1/irfs_zen_23.63_gh-eff_0.9.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_23.63_gh-eff_0.9.fits.gz
      sha256: 0ca562586f5bf4dec4ee76aa17becb56c727e0e984666c678f57bf7996ec5d57
    lst1/irfs_zen_32.06_gh-eff_0.4.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_32.06_gh-eff_0.4.fits.gz
      sha256: 7f561e5e06e408e47948333acf4e8ef9b19673e3268600fd7eaa4ed9b0953ec0
    lst1/irfs_zen_32.06_gh-eff_0.7.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_32.06_gh-eff_0.7.fits.gz
      sha256: 077b575dc761215eafbe47b1e2bba072c62bc3fe0141925f6601521a2528fba3
    lst1/irfs_zen_32.06_gh-eff_0.9.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_32.06_gh-eff_0.9.fits.gz
      sha256: 8a616fbb31f418aab1ad39d933a46fab6561eed65338d719bf3df8aa7e433af1
    lst1/irfs_zen_43.20_gh-eff_0.4.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_43.20_gh-eff_0.4.fits.gz
      sha256: 703fbb9bc2092041e494e55227cf8c9287e142583b7256f87751abd8e485a3f9
    lst1/irfs_zen_43.20_gh-eff_0.7.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_43.20_gh-eff_0.7.fits.gz
      sha256: 07955ee829eb4ab4385fe456adf880dd6ca2384fc8c57bc7f46ad230c8efac16
    lst1/irfs_zen_43.20_gh-eff_0.9.fits.gz:
      from: 3_pipeline/3.4_irfs/irfs/irfs_zen_43.20_gh-eff_0.9.fits.gz
      sha256: ca285d9b6878a092be9fdbf421edde03713638b0984820c2ed83fe17862115aa
    lst1/pointings_test.ecsv:
      from: 2_mc_simulations/2.3_mc_pointings/pointings_test.ecsv
      sha256: 68ba2dc1cfc9c4da52a871f6c2eb0b135f1d35bfe3337142e18bd7033639f4e4
