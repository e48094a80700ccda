#!/bin/sh
# Fetches the benchmark corpora into FOLDER, by default corpora/ in the checkout.
#
# They are example files in Debian's packages, which are unpacked and not installed. The data is
# the work of its sequencing projects and NCBI RefSeq (the bacteria), the UniProt Consortium (the
# proteins), the Genome Reference Consortium (chromosome X) and the GNU project (the dictionary).
# Each package's copyright file is kept beside the corpora.
#
# Usage: benches/corpora.sh [FOLDER]
set -eu

folder=${1:-$(dirname "$0")/../corpora}
mkdir -p "$folder"
folder=$(cd "$folder" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# fetch NAME PACKAGE GLOB: joins the package's gzip files that match GLOB, below /usr/share.
fetch() {
    [ -s "$folder/$1" ] && return
    if [ ! -d "$2" ]; then
        if ! apt-get download -qq "$2"; then
            echo "cannot download $2: this needs Debian's apt, after 'apt-get update'" >&2
            exit 2
        fi
        dpkg-deb --extract "$2"_*.deb "$2"
        cp "$2/usr/share/doc/$2/copyright" "$folder/$2.copyright"
    fi
    for file in "$2"/usr/share/$3; do
        gzip -dc <"$file"
    done >"$folder/$1.part"
    mv "$folder/$1.part" "$folder/$1"
    echo "$folder/$1"
}

fetch ecoli.fa ragout-examples 'doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz'
fetch saureus5.fa ragout-examples 'doc/ragout/examples/S.Aureus/references/*.gz'
fetch ec536.fa bowtie-examples 'doc/bowtie/examples/genomes/NC_008253.fna.gz'
fetch proteins.fa mmseqs2-examples 'doc/mmseqs2/example-data/DB.fasta.gz'
fetch chrx.fa smalt-examples 'doc/smalt/test/data/hs37chrXtrunc.fa.gz'
fetch english.txt dict-gcide 'dictd/gcide.dict.dz'
