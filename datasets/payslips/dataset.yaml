format: 1
description: Synthetic monthly payslips, from fictional employers.
locale: en-GB
fields:
  employer:
    type: text
    required: true
    description: The company that pays.
  employee:
    type: text
    required: true
    sensitive: true
    description: The person who is paid.
  employee_id:
    type: id
    description: The employee's number on the payroll.
  account_number:
    type: id
    sensitive: true
    description: The bank account that the pay goes to.
  pay_date:
    type: date
    required: true
    description: The day of the payment.
  period_start:
    type: date
    required: true
    description: The first day that the pay covers.
  period_end:
    type: date
    required: true
    description: The last day that the pay covers.
  gross_pay:
    type: money
    required: true
    description: This period's earnings, before deductions.
  total_deductions:
    type: money
    description: The sum of this period's deductions.
  net_pay:
    type: money
    required: true
    critical: true
    description: What the employee receives.
  earnings:
    type: list
    required: true
    description: What was earned in this period.
    fields:
      description:
        type: text
        required: true
        description: The kind of pay.
      hours:
        type: number
        description: The hours worked, for pay by the hour.
      rate:
        type: money
        description: The pay for one hour.
      amount:
        type: money
        required: true
        description: The amount for this period, not the year to date.
  deductions:
    type: list
    required: true
    description: What was withheld in this period.
    fields:
      description:
        type: text
        required: true
        description: The kind of deduction.
      amount:
        type: money
        required: true
        description: The amount for this period, not the year to date.
