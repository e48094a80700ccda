//! The table as a file has it.

use super::buckets::Buckets;
use super::echoes::Echoes;
use super::geometry::{COLUMNS, Geometry, MAX_ROWS, QUOTIENTS, TAG_LABEL_BITS};
use super::stash::Stash;
use super::{ArcTable, ROW_BYTES};
use crate::bits::{MAX_FIELD_BITS, low_mask};
use crate::storage::{Malformed, PartsReader, PartsWriter, Version};

impl ArcTable {
    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        let Geometry { rows, slots, value_bits, high_bits } = self.buckets.geometry;
        parts.number(value_bits.into());
        parts.number(high_bits.into());
        parts.number(slots.into());
        parts.size(rows);
        parts.blob(&self.buckets.bytes, self.buckets.bytes.len());
        parts.size(self.node_rows);
        parts.size(self.cells.used);
        parts.size(self.len);
        self.stash.store(parts);
        parts.number(self.is_compact().into());
        self.echoes.iter().for_each(|echoes| echoes.store(parts));
    }

    pub(crate) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        const WHAT: &str = "arc table";
        let max_value = low_mask(parts.number(WHAT, MAX_FIELD_BITS.into())? as u32);
        let max_label = low_mask(parts.number(WHAT, 30)? as u32 + TAG_LABEL_BITS);
        let fields = Geometry::for_fields(max_value, max_label);
        let slots = parts.number(WHAT, fields.slots.into())? as u32;
        let geometry = Geometry { rows: parts.size(WHAT, MAX_ROWS)?, slots, ..fields };
        let len = usize::try_from(geometry.byte_len()).ok().filter(|_| slots > 0 && max_value > 0);
        let bytes = parts.blob(WHAT, len.ok_or(Malformed(WHAT))?)?;
        let mut table =
            Self { buckets: Buckets::new(bytes, geometry, ROW_BYTES), ..Self::default() };
        let key_rows = geometry.rows * QUOTIENTS;
        table.node_rows = parts.size(WHAT, key_rows)?;
        table.cells.used = parts.size(WHAT, table.cell_capacity())?;
        table.len = parts.size(WHAT, 2 * key_rows * COLUMNS)?;
        let max_key = (key_rows * COLUMNS).saturating_sub(1);
        table.stash = Stash::restore(parts, max_key, max_label, max_value)?;
        table.stashed_after_resize = table.stash.entries.len();
        if parts.version >= Version::SECOND && parts.number(WHAT, 1)? == 1 {
            table.echoes = Some(Echoes::restore(parts, steps)?);
        }
        Ok(table)
    }
}
