package org.tapeloop.tape.image;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Position;

/**
 * An image that is one file or pipe, compressed or not. It finds the format, says what the file seems to be if it has
 * none, and refuses input that would never end.
 */
public final class ImageFile implements ImageReader {
    /** The formats that can be asked for by name. */
    public enum Format {
        SIMH,
        E11,
        TPC,
        AWS,
        HET
    }

    /** Room for several of the longest AWSTAPE chunks, and for the SIMH record whose length spells gzip's signature. */
    private static final int SAMPLE_BYTES = 1 << 20;

    private static final int BUFFER_BYTES = 64 << 10;

    /** Zeros read as filemarks in SIMH, E11 and TPC. */
    private static final int MAX_FILEMARKS_IN_A_ROW = 100_000;

    /** Beyond its first {@link #FREE_MIB}, a cartridge may be this many times as long as the file that it comes from. */
    private static final int MAX_EXPANSION = 100;

    private static final int FREE_MIB = 256;

    /** Any stream of bytes reads as TPC, so only its length can show that it is no tape. */
    private static final int MAX_TPC_MIB = 1024;

    /** The most that is read behind the end of the tape, to reach the checksum that ends a compressed file. */
    private static final int MAX_REST_BYTES = 64 << 20;

    /** Two filemarks in a row end a tape's data by convention. */
    private static final int CLOSING_FILEMARKS = 2;

    /** Programs end a tape with a few filemarks. More than this are likely to be zeros that fill up the file. */
    private static final int USUAL_FINAL_FILEMARKS = 8;

    private final BoundedInputStream file;
    private final @Nullable Format named;
    private final boolean limited;
    private final @Nullable Packing packing;
    private final byte[] sample;
    private final InputStream content;
    private final ImageReader reader;
    private boolean hasBlock;
    private long filemarksInARow;
    private long footprint;
    private boolean ended;
    private final List<String> warnings = new ArrayList<>();

    /**
     * Reads the start of the file.
     *
     * @param named null to tell the format by the content
     * @param limited false if the user vouches for the file, so that it may be as long and as empty as it is
     */
    public ImageFile(InputStream in, @Nullable Format named, boolean limited) throws IOException {
        this.named = named;
        this.limited = limited;
        file = BoundedInputStream.builder().setInputStream(in).get();
        byte[] start = file.readNBytes(SAMPLE_BYTES);
        Packing signed = Packing.of(start);
        packing =
                signed != null && soundBytes(reader(Format.SIMH, new ByteArrayInputStream(start))) == 0 ? signed : null;
        InputStream rest = packing == null ? file : packing.unpack(joined(start, file));
        sample = packing == null ? start : rest.readNBytes(SAMPLE_BYTES);
        content = new BufferedInputStream(joined(sample, rest), BUFFER_BYTES);
        reader = reader(named == null && isAws(sample) ? Format.AWS : named, content);
    }

    private static InputStream joined(byte[] start, InputStream rest) {
        return new SequenceInputStream(new ByteArrayInputStream(start), CloseShieldInputStream.wrap(rest));
    }

    private static ImageReader reader(@Nullable Format format, InputStream in) {
        if (format == null) {
            return new Simh(in, Simh.Padding.EITHER);
        }
        return switch (format) {
            case SIMH -> new Simh(in, Simh.Padding.PADDED);
            case E11 -> new Simh(in, Simh.Padding.UNPADDED);
            case TPC -> new Tpc(in);
            case AWS, HET -> new Aws(in);
        };
    }

    /** Neither AWSTAPE nor SIMH has a signature, so if both fit, the one that reads further wins. */
    private static boolean isAws(byte[] sample) {
        return Aws.couldBegin(sample)
                && Aws.linkedBytes(sample) >= soundBytes(reader(null, new ByteArrayInputStream(sample)));
    }

    private static long soundBytes(ImageReader reader) {
        long sound = 0;
        try {
            while (reader.next() != null) {
                sound = reader.bytesRead();
            }
            return sound;
        } catch (IOException e) {
            return sound;
        }
    }

    @Override
    public String format() {
        return packing == null ? reader.format() : reader.format() + " in " + packing;
    }

    @Override
    public @Nullable ImageRecord next() throws IOException {
        if (ended) {
            return null;
        }
        ImageRecord record;
        try {
            record = reader.next();
        } catch (ImageException e) {
            if (!hasBlock || filemarksInARow < CLOSING_FILEMARKS) {
                throw hasBlock || named != null ? e : explained(e);
            }
            // SIMH does not shorten a file when a tape is overwritten, and file transfers pad it.
            end();
            warnings.add("What follows the last filemarks is no record (" + e.getMessage()
                    + "). It may be padding, the rest of an overwritten tape, or damage."
                    + " The file was not imported from there on.");
            return null;
        }
        if (record == null) {
            if (end()) {
                warnings.add("The file goes on behind the end-of-medium marker at " + place()
                        + ". That part was not imported.");
            }
            return null;
        }
        hasBlock |= !record.isFilemark();
        filemarksInARow = record.isFilemark() ? filemarksInARow + 1 : 0;
        footprint += Position.footprint(record.data().length);
        if (limited) {
            checkLimits();
        }
        return record;
    }

    /** Ends the tape, and says whether the file goes on. */
    private boolean end() throws IOException {
        ended = true;
        if (filemarksInARow > USUAL_FINAL_FILEMARKS && !(reader instanceof Aws)) {
            warnings.add("The tape ends in " + filemarksInARow
                    + " filemarks. All were kept, but they may be zeros that pad the file.");
        }
        if (named == Format.TPC) {
            ImageReader other = reader(isAws(sample) ? Format.AWS : null, new ByteArrayInputStream(sample));
            if (beginsWithSoundBlock(other)) {
                warnings.add("The file also reads as " + other.format()
                        + ", which it is more likely to be. If so, import it again without --format.");
            }
            String signed = Lookalike.bySignature(sample);
            if (signed != null) {
                warnings.add("The file was read as TPC, but it seems to be " + signed + ".");
            }
        }
        return IOUtils.skip(content, MAX_REST_BYTES) > 0;
    }

    private static boolean beginsWithSoundBlock(ImageReader reader) {
        try {
            ImageRecord record;
            do {
                record = reader.next();
            } while (record != null && record.isFilemark());
            return record != null;
        } catch (IOException e) {
            return false;
        }
    }

    /** A file that fails before its first block is more likely something else than a damaged image. */
    private IOException explained(ImageException failure) {
        String signed = Lookalike.bySignature(sample);
        String shaped = Lookalike.byShape(sample, sample.length < SAMPLE_BYTES);
        boolean beganAsImage = reader.bytesRead() > Integer.BYTES;
        if (signed == null && beganAsImage) {
            return shaped == null ? failure : new ImageException(failure, "Or it may be " + shaped);
        }
        if (signed != null || shaped != null) {
            return new ImageException("offset 0", "it seems to be " + (signed != null ? signed : shaped));
        }
        return new ImageException(
                "offset 0",
                "it is no SIMH, E11, AWSTAPE or HET image: it begins with "
                        + HexFormat.ofDelimiter(" ").formatHex(sample, 0, Math.min(sample.length, Long.BYTES))
                        + ". A TPC image needs --format tpc");
    }

    private void checkLimits() throws ImageException {
        if (filemarksInARow > MAX_FILEMARKS_IN_A_ROW) {
            throw pastLimit(
                    "it has more than " + MAX_FILEMARKS_IN_A_ROW + " filemarks in a row, as a file of zeros would");
        }
        if (footprint > (FREE_MIB << 20) + MAX_EXPANSION * file.getCount()) {
            throw pastLimit("it unpacks to more than " + FREE_MIB + " MiB and " + MAX_EXPANSION + " times its size");
        }
        if (named == Format.TPC && reader.bytesRead() > MAX_TPC_MIB << 20) {
            throw pastLimit("it is a TPC image of more than " + MAX_TPC_MIB + " MiB");
        }
    }

    private ImageException pastLimit(String what) {
        return new ImageException(place(), what + "; if it really is such a tape, give --no-limits");
    }

    /** In a compressed file, offsets count the unpacked bytes. */
    @Override
    public String place() {
        return reader.place();
    }

    /** Of the file as it is stored. */
    @Override
    public long bytesRead() {
        return file.getCount();
    }

    @Override
    public List<String> warnings() {
        return List.copyOf(warnings);
    }
}
