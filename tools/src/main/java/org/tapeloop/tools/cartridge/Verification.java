package org.tapeloop.tools.cartridge;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.tools.output.Progress;

/** What reading a whole cartridge found. Of the damaged objects, the first hundred are listed. */
record Verification(
        String label, long objects, long encryptedBlocks, long damagedObjects, List<Cartridges.Damage> damaged) {
    private static final int MAX_LISTED = 100;

    static Verification of(Cartridges library, String label, Progress progress) throws IOException {
        Cartridges.Detail detail = library.show(label);
        long total = detail.partitions().stream()
                .mapToLong(Cartridges.Extent::usedBytes)
                .sum();
        long done = 0;
        long objects = 0;
        long encrypted = 0;
        long count = 0;
        List<Cartridges.Damage> listed = new ArrayList<>();
        for (Cartridges.Extent extent : detail.partitions()) {
            long at = 0;
            while (at < extent.objects()) {
                Cartridges.Findings found =
                        library.verify(new Cartridges.Cursor(label, detail.revision(), extent.partition(), at));
                if (found.next() <= at) {
                    throw new IOException(label + " ends early, at object " + at);
                }
                at = found.next();
                encrypted += found.encryptedBlocks();
                count += found.damaged().size();
                found.damaged().stream().limit(MAX_LISTED - listed.size()).forEach(listed::add);
                progress.show(done + found.usedBytes(), total);
            }
            done += extent.usedBytes();
            objects += at;
        }
        return new Verification(label, objects, encrypted, count, listed);
    }
}
