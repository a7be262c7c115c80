"""The pinned public copies of the instrument tables that a run on flight data needs."""

# Repository, commit and folder; then each file's SHA-256.
_CRTM = "JCSDA/crtm/8bf10076635015550ac94a0aa6b96e4edb3e95fd/src/InstrumentInfo/Instruments/AIRS"
_ASL = "clhepp/asl_sno/2e048722726bec1744c92be8ee497cb6c4dbf478/data"
_HYDRA = "tomrink/HYDRA2/0bb20d808bc7f8e10f1932915e72481261a56ab5/src/edu/wisc/ssec/adapter/resources/airs"
_PYSPECTRAL = "pytroll/pyspectral/14c8dfd01c3fa705af3a9e70d5d0a3d0b06333e0/pyspectral/data/modis/EOS-Aqua"
_KCARTA = "strow/kcarta-matlab/9a1cdf090e8f5a92a13f456989b15b5bc937bf1b/Test/Rtp_files"

PROPERTIES = "L2.I.channel_properties.anc"
PROPERTIES_EPOCH = "2003-11-19"  # AIRS restarted after the solar storm with a new channel set
EARLY_PROPERTIES = "L2.chan_prop.2002.10.22.v9.5.3.mat"
# The 2102 channels of Tobin et al., for the uniform study alone: this version's centroids are offset.
CHANNEL_SET = "L2.chan_prop.2003.11.19.v6.6.9.anc"
CHANNEL_SET_ENDS = "2005-03-01"  # the next epoch
MONOCHROMATIC = "regress_id20_f77_out.dat"
AIRS_SPECTRA = "feb2002_raw_op_airs.rad.constemiss.rtp"
MODIS_RESPONSES = "modis_responses"  # a folder

PINNED_FILES = {
    PROPERTIES: (_CRTM, "251a87226ecb5421d512978e71a373105be1746c57d62a176946f5d0b46e4336"),
    EARLY_PROPERTIES: (_ASL, "fb6634bb058abac14d80ff4bd6adf006cf9b0e1ba04d1d4c836e6c1a2adeb731"),
    CHANNEL_SET: (_HYDRA, "680c0e1815a02ca74daa6b2128002e5b7b0e52ce484521c87ca069b695ad2dc4"),
    MONOCHROMATIC: (_KCARTA, "d5e288193580f3dda246eea998fef35521b253020af8ed7a9ec77d623840b82b"),
    AIRS_SPECTRA: (_KCARTA, "d9a63ee64a9da6a831ca766ed79a20b52b19a7637c38e1631e774187f28f11fd"),
}
_RESPONSE_SHA256 = {
    20: "cc6b86965a7064d65b1f3032ba5877cd1c5ed70141ae45050189f91cbc581916",
    21: "7e0a2d9707e7992919fe8875a2ec441f54fea1dc2f2b0d9fdd5785ad10fa3e2c",
    22: "1bd2e1c6d774e9fd493ba11fd541bfae450f85505fa05ed9f7e7586580679c90",
    23: "782b3d014394cc113c6fc33e5d6b97b22f5d1497e0e72eccc7b123d38e918959",
    24: "c38a6bb2d34ba6c876ea7a171a13799bbc9d0adab6e1eb88cdb9a33250c3360d",
    25: "41cb0457dd3b9bf15b8857ef4afe8ea4b7e1fec51007a43f8f2b70603ebc0ee6",
    27: "0c3e523f560efc5a00b7f5decc2b64e66f8c4f69192a580e6968579a5c21d99c",
    28: "b3a8b26cb218fa52851a1cb0395c55335efb1363fd5ec69f07274e3ee15a4610",
    29: "6e77eb829410dd317aeeddbab772a8130ff6f0c74725a3ad6697ff7ef8430caa",
    30: "b079aa7fd77540a12517d97b243827f836f3a2dd916edd5cf372ac8de89c998d",
    31: "5378c4d6f408e6cc178f4233eb2ee48160ef1905020580a37f2e5cc567d769b3",
    32: "fdd6ef1a3bff16bffbc674cce22a4ae4f7e9cd29c62a4116157e0ad2f438d366",
    33: "66f3a1d19b8160d0b94510150cbb8c9492872d92fd4ca26d71ed18b02536163b",
    34: "0c1365c4651fb4e0bece6165be32958f5f0ad5a2de0a103a52de6def498acd41",
    35: "b358034ee2b9f56345dc92bfc583fb3062624fe7bf882da652ea6beba76c6498",
    36: "6c06653e620bed9b98fcd2facacfcc6155ab006e83d7997bd0dbf23286e425ad",
}
PINNED_RESPONSES = {f"{band}.tv.1pct.det": (_PYSPECTRAL, sha256) for band, sha256 in _RESPONSE_SHA256.items()}
