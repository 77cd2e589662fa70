package org.tapeloop.tools.cartridge;

import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.tape.cartridge.CartridgeFacts;

/**
 * What an import made.
 *
 * @param warnings sentences on what the cartridge lacks, or has otherwise than its image
 */
record Imported(
        Cartridges.Summary cartridge,
        String format,
        long blocksMarkedEncrypted,
        long blocksFlaggedBad,
        List<String> warnings) {
    /** For a person. */
    String text(Path file) {
        CartridgeFacts facts = cartridge.facts();
        String kind = facts == null ? "" : " as " + (facts.writeProtected() ? "write-protected " : "") + facts.medium();
        StringJoiner lines = new StringJoiner("\n")
                .add("Imported " + file + " (" + format + ")" + kind + ". " + CartridgeText.whereIs(cartridge));
        warnings.forEach(warning -> lines.add("Warning: " + warning));
        return lines.toString();
    }
}
