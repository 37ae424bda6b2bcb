import { InputError } from '@shared/errors'
import { bufferOf } from '@main/import/reader'
import type { Book } from './book'
import type { Sheet } from './sheet'
import { streamedBook } from './xlsx/streamed-book'

const books = new WeakMap<Uint8Array, Promise<Book>>()

/** An ordinary .xlsx file is streamed. Other formats, and whatever the stream does not expect, go to SheetJS. */
async function open(bytes: Buffer): Promise<Book> {
  let byLibrary: Promise<Book> | undefined
  const libraryBook = (error?: unknown): Promise<Book> => {
    if (error instanceof InputError) throw error
    return (byLibrary ??= import('./library-book').then((library) => library.libraryBook(bytes)))
  }
  const book = await (bytes[0] === 0x50 ? streamedBook(bytes).catch(libraryBook) : libraryBook())
  const sheets = new Map<number, Promise<Sheet>>()
  const sheetAt = (index: number): Promise<Sheet> => {
    const sheet =
      sheets.get(index) ?? book.sheetAt(index).catch(async (error) => (await libraryBook(error)).sheetAt(index))
    sheets.set(index, sheet)
    return sheet
  }
  return { ...book, sheetAt }
}

/** A sheet is read once, however often its settings change in the preview. */
export function bookOf(bytes: Uint8Array): Promise<Book> {
  const book = books.get(bytes) ?? open(bufferOf(bytes))
  books.set(bytes, book)
  return book
}
