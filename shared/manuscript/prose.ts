import type { Project } from '@shared/project'

// Columns are named as headings are, with a capital. Within a sentence an author writes "age and sex", but
// "Charlson index", and only a list of words can tell which is which.

const ordinaryWords = new Set(
  `abdominal adjuvant admission age albumin alcohol all-cause anaemia anemia antibiotic anxiety area arm
  arthritis aspirin asthma baseline bilirubin birth birthweight bleeding blood body breast breastfeeding
  calcium calendar cancer cardiovascular care case cause center centre chemotherapy child cholesterol chronic
  circulatory clinic clinical coffee cohort comorbidity condition contact coronary country creatinine current
  daily date days death delivery dementia depression deprivation diabetes diagnosis diastolic diet
  disease distance dose drug duration early education employment energy entry estrogen ethnicity event ever
  exercise exit exposure family fasting father's fever follow-up former fracture gallbladder gender
  gestational glucose grade group haemoglobin heart height hemoglobin high hip history home hormone hospital
  household hypertension illness income infection insulin kappa kidney lambda language late length liver
  living low lung lymph marital maternal medication menopause mental metformin mode month mortality mother's
  myocardial number obesity occupation oestrogen oestrone onset oral outcome pack-years pain parental parity
  paternal patient period physical plasma platelet platelets poor potassium practice pregnancy preterm
  previous primary prior protein race recurrence region relapse renal residence rural school season self-rated
  serum severe sex site size sleep smoker smoking social socioeconomic sodium stage statin status stroke study
  surgery survival systolic temperature time total treatment triglycerides tumor tumour type urban urine
  vaccination vaccine vital vitamin waist ward weight work year years`.split(/\s+/),
)

/** Endings that the names of people and places do not have. */
const ordinaryEnding =
  /^.{3,}(?:[ts]ion|ity|ment|ness|[ts]ive|itis|a?emia|osis|ectomy|megaly|pathy|ology|ological|ologic|therapy|uria)s?$/

/** Quoted text, which is passed over; or a capitalised word that follows a small one or a comma, and starts no Title Case or citation. */
const candidates =
  /"[^"]*"|(?<=(?:(?<![^\s(])\p{Ll}[\p{L}-]*|For|,) )\p{Lu}[\p{Ll}'-]+(?![\p{L}\d_'-]| \p{Lu}\p{Ll}| \(?\d{4}| et al)/gu

/**
 * Makes "Adjusted for Age, Sex and Charlson index" into "Adjusted for age, sex and Charlson index". It touches only
 * words that begin a name or a label of the project's own.
 */
export function proseOf({ steps, entries }: Pick<Project, 'steps' | 'entries'>): (text: string) => string {
  const names = JSON.stringify([steps, entries.map(({ title: _, notes: __, ...form }) => form)])
  const hers = new Set(names.match(/(?<=["[])\p{Lu}[\p{Ll}'-]+/gu))
  const isOrdinary = (word: string): boolean =>
    hers.has(word) && (ordinaryWords.has(word.toLowerCase()) || ordinaryEnding.test(word))
  return (text) => text.replace(candidates, (word) => (isOrdinary(word) ? word.toLowerCase() : word))
}
